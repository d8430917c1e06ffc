import { line } from '../line.js';
import { forServers, isLocal, nameOf, type Ircd, type Origin } from './ircd.js';
import type { Peer } from './peer.js';
import type { Server, User } from './registry.js';

/** Everybody who shares a channel with a user, each once, and the user too. */
export function neighboursOf(user: User): Set<User> {
  const neighbours = new Set([user]);
  for (const { members } of user.channels) for (const each of members.keys()) neighbours.add(each);
  return neighbours;
}

/** Ends a connection, and takes all that lay behind it off the network. Twice does no harm. */
export function drop(ircd: Ircd, peer: Peer, reason: string): void {
  if (!ircd.peers.delete(peer)) return;
  const { user, server } = peer;
  if (user) quit(ircd, user, reason);
  if (server) {
    ircd.links.delete(peer);
    ircd.report(`Lost the link to ${server.name}: ${reason}`);
    split(ircd, server, reason);
  }
  peer.send(line('ERROR', `Closing link: ${peer.name} (${reason})`));
  peer.dismissed$.next();
}

/** Ends every connection. Channels are emptied first, or each member would hear all the others quit. */
export function dropAll(ircd: Ircd, reason: string): void {
  for (const link of ircd.links) drop(ircd, link, reason);
  for (const user of ircd.registry.users.values()) {
    for (const channel of user.channels) ircd.registry.part(user, channel);
  }
  for (const peer of ircd.peers) drop(ircd, peer, reason);
}

export function quit(ircd: Ircd, user: User, reason: string): void {
  ircd.toServers(user, 'QUIT', reason);
  forget(ircd, user, reason);
}

/**
 * The KILL goes back along the link that it came by, too. Its nickname may have changed hands on
 * the way, and the other side must lose the same user as this one.
 */
export function kill(ircd: Ircd, victim: User, killer: Origin, comment: string): void {
  ircd.report(`${victim.nick} was killed by ${nameOf(killer)}: ${comment}`);
  for (const link of ircd.links) {
    link.send(forServers(link === killer.route ? ircd.me : killer, 'KILL', victim.nick, comment));
  }
  const reason = `Killed (${comment})`;
  forget(ircd, victim, reason);
  if (!isLocal(victim)) return;
  ircd.toUser(victim, killer, 'KILL', victim.nick, comment);
  drop(ircd, victim.route, reason);
}

/** Takes a server off the network, with the servers and users behind it. */
export function split(ircd: Ircd, server: Server, comment: string): void {
  const { registry } = ircd;
  const lost = new Set([server]);
  for (const each of registry.servers.values()) {
    if (each.uplink && lost.has(each.uplink)) lost.add(each);
  }
  const uplink = server.uplink ?? ircd.me;
  for (const user of registry.users.values()) {
    if (lost.has(user.server)) quit(ircd, user, `${uplink.name} ${server.name}`);
  }
  for (const each of [...lost].reverse()) {
    registry.removeServer(each);
    ircd.toServers(uplink, 'SQUIT', each.name, comment);
  }
}

function forget(ircd: Ircd, user: User, reason: string): void {
  const neighbours = neighboursOf(user);
  neighbours.delete(user);
  ircd.toLocals(neighbours, user, 'QUIT', reason);
  ircd.registry.removeUser(user);
  for (const users of Object.values(ircd.withMode)) users.delete(user);
  if (!isLocal(user)) return;
  user.route.user = undefined;
  ircd.clientCount--;
}
