import { line } from '../codec/index.js';
import {
  forServers,
  isLocal,
  nameOf,
  type Origin,
  type Peer,
  type Server,
  type ServerState,
  type User,
} from './state.js';

/** Everybody who shares a channel with a user, each once, and the user too. */
export function neighboursOf(user: User): Set<User> {
  const neighbours = new Set([user]);
  for (const { members } of user.channels) for (const each of members.keys()) neighbours.add(each);
  return neighbours;
}

/** Ends a connection, and takes all that lay behind it off the network. Twice does no harm. */
export function drop(state: ServerState, peer: Peer, reason: string): void {
  if (!state.peers.delete(peer)) return;
  const { user, server } = peer;
  if (user) quit(state, user, reason);
  if (server) {
    state.links.delete(peer);
    state.report(`Lost the link to ${server.name}: ${reason}`);
    split(state, server, reason);
  }
  peer.send(line('ERROR', `Closing link: ${peer.name} (${reason})`));
  peer.dropped$.next({ type: 'dropped' });
}

/** Ends every connection. Channels are emptied first, or each member would hear all the others quit. */
export function dropAll(state: ServerState, reason: string): void {
  for (const link of state.links) drop(state, link, reason);
  for (const user of state.users.values()) {
    for (const channel of user.channels) state.part(user, channel);
  }
  for (const peer of state.peers) drop(state, peer, reason);
}

export function quit(state: ServerState, user: User, reason: string): void {
  state.toServers(user, 'QUIT', reason);
  forget(state, user, reason);
}

/**
 * The KILL goes back along the link that it came by, too. Its nickname may have changed hands on
 * the way, and the other side must lose the same user as this one.
 */
export function kill(state: ServerState, victim: User, killer: Origin, comment: string): void {
  state.report(`${victim.nick} was killed by ${nameOf(killer)}: ${comment}`);
  for (const link of state.links) {
    link.send(forServers(link === killer.route ? state.me : killer, 'KILL', victim.nick, comment));
  }
  const reason = `Killed (${comment})`;
  forget(state, victim, reason);
  if (!isLocal(victim)) return;
  state.toUser(victim, killer, 'KILL', victim.nick, comment);
  drop(state, victim.route, reason);
}

/** Takes a server off the network, with the servers and users behind it. */
export function split(state: ServerState, server: Server, comment: string): void {
  const lost = new Set([server]);
  for (const each of state.servers.values()) {
    if (each.uplink && lost.has(each.uplink)) lost.add(each);
  }
  const uplink = server.uplink ?? state.me;
  for (const user of state.users.values()) {
    if (lost.has(user.server)) quit(state, user, `${uplink.name} ${server.name}`);
  }
  for (const each of [...lost].reverse()) {
    state.removeServer(each);
    state.toServers(uplink, 'SQUIT', each.name, comment);
  }
}

function forget(state: ServerState, user: User, reason: string): void {
  const neighbours = neighboursOf(user);
  neighbours.delete(user);
  state.toLocals(neighbours, user, 'QUIT', reason);
  state.removeUser(user);
  for (const users of Object.values(state.withMode)) users.delete(user);
  if (!isLocal(user)) return;
  user.route.user = undefined;
  state.clientCount--;
}
