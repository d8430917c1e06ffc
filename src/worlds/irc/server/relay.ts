import { isNumeric, sourceOf, type IrcLine } from '../codec/index.js';
import { MAX_HOST_BYTES, MAX_NICK_BYTES, MAX_REMOTE_JOINED, MAX_USERS, parseChanges, type ModeChange, isChannel, isNick, isSame, isShared } from '../rules/index.js';
import {
  changeModes,
  changeUserModes,
  join,
  kick,
  part,
  rename,
  setAway,
  setTopic,
} from './changes.js';
import { COMMANDS, run } from './commands/index.js';
import { deliver } from './commands/messages.js';
import { wallops } from './commands/operators.js';
import { drop, kill, quit, split } from './departures.js';
import type { Channel, Peer, Server, User } from './records.js';
import { addServer, addUser, treeRefusal, usernameOf } from './registration.js';
import { forServers, isLocal, isUser, pong, type Origin, type ServerState } from './state.js';

const COLLISION = 'Nick collision';

/** Handles a line from a linked server. Permission was checked where a message began, and is not checked again. */
export function relay(state: ServerState, link: Peer, neighbour: Server, line: IrcLine): void {
  const { registry } = state;
  const { type, params } = line;
  const { nick: name } = sourceOf(line.prefix ?? neighbour.name);
  const origin = registry.user(name) ?? registry.server(name);
  if (type === 'NICK' && params.length > 1) link.announced = params[0];
  else if (type === 'USER') arrive(state, link, name, params);
  else if (origin?.route === link) handle(state, link, origin, line);
  // Its sender was killed here while this was on its way, and the KILL will find no such name.
  else if (type === 'NICK') link.send(forServers(state.me, 'KILL', params[0] ?? '*', COLLISION));
  // Likewise, but the other side has already carried these out.
  else if ((type === 'KILL' || type === 'KICK') && !registry.server(name))
    handle(state, link, neighbour, line);
}

function handle(state: ServerState, link: Peer, origin: Origin, line: IrcLine): void {
  const { registry } = state;
  const [first = '', second = '', third = ''] = line.params;
  const channel = isShared(first) ? registry.channel(first) : undefined;
  switch (line.type) {
    case 'PRIVMSG':
    case 'NOTICE':
      return deliver(state, origin, line.type, first, second);
    case 'MODE':
      return mode(state, origin, channel, line.params);
    case 'TOPIC':
      return channel && setTopic(state, origin, channel, second);
    case 'KICK':
      return channel && kicked(state, link, origin, channel, second, third);
    case 'KILL': {
      const victim = registry.chase(first);
      return victim && kill(state, victim, origin, `${state.me.name}!${second}`);
    }
    case 'WALLOPS':
      return wallops(state, origin, first);
    default:
      return isUser(origin)
        ? handleUser(state, origin, line)
        : handleServer(state, link, origin, line);
  }
}

function handleUser(state: ServerState, user: User, line: IrcLine): void {
  const { registry } = state;
  const [first = '', second] = line.params;
  switch (line.type) {
    case 'NICK':
      return renamed(state, user, first);
    case 'QUIT':
      return quit(state, user, first);
    case 'AWAY':
      return setAway(state, user, first);
    case 'JOIN':
      return joined(state, user, first.split(','));
    case 'PART':
      for (const channel of first.split(',').map((name) => registry.channel(name))) {
        if (channel?.members.has(user)) part(state, user, channel, second);
      }
      return;
    default:
      if (COMMANDS.get(line.type)?.remote) run(state, user, line);
  }
}

function handleServer(state: ServerState, link: Peer, server: Server, line: IrcLine): void {
  const { registry, me } = state;
  const [first = '', second = ''] = line.params;
  if (line.type === 'SERVER') {
    const refusal = treeRefusal(state, first);
    if (refusal) drop(state, link, refusal);
    else addServer(state, server, link, line.params);
  } else if (line.type === 'SQUIT') {
    const lost = registry.server(first);
    if (lost === me || lost === link.server) drop(state, link, second);
    else if (lost?.route === link) split(state, lost, second);
  } else if (line.type === 'ERROR') {
    state.report(`ERROR from ${server.name} -- ${first}`);
  } else if (line.type === 'PING' && !second) {
    link.send(pong(state, first));
  } else if (line.type === 'PONG' || isNumeric(line)) {
    const user = registry.user(line.type === 'PONG' ? second : first);
    if (user) state.toUser(user, server, line.type, ...line.params);
  }
}

function arrive(state: ServerState, link: Peer, nick: string, params: readonly string[]): void {
  const { registry } = state;
  const [username = '', host = '', home = '', realname] = params;
  const server = registry.server(home);
  if (link.announced !== nick || server?.route !== link || realname === undefined) return;
  link.announced = undefined;
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(state, link, 'Bad nickname');
  if (registry.users.size >= MAX_USERS) return drop(state, link, 'Too many users');
  const owner = registry.user(nick);
  if (owner) return collide(state, owner);
  const names = { nick, username: usernameOf(username), host: host.slice(0, MAX_HOST_BYTES) };
  addUser(state, { ...names, realname, server, route: link });
}

function renamed(state: ServerState, user: User, nick: string): void {
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(state, user.route, 'Bad nickname');
  const owner = state.registry.user(nick);
  if (!owner || owner === user) return rename(state, user, nick);
  collide(state, owner);
  // The other side knows this user by the contested name, which the first KILL has named.
  quit(state, user, `Killed (${COLLISION})`);
}

/** Nothing says who came first, so both go: the KILL names the newcomer on its own side. */
function collide(state: ServerState, owner: User): void {
  state.host.note({ type: 'collision', nick: owner.nick });
  if (isLocal(owner)) state.reply(owner, 'NICKCOLLISION', owner.nick);
  kill(state, owner, state.me, `${state.me.name} (${COLLISION})`);
}

function joined(state: ServerState, user: User, names: readonly string[]): void {
  for (const name of names.filter(isChannel).filter(isShared)) {
    if (user.channels.size >= MAX_REMOTE_JOINED)
      return drop(state, user.route, 'Too many channels');
    if (!state.registry.channel(name)?.members.has(user)) join(state, user, name);
  }
}

function kicked(
  state: ServerState,
  link: Peer,
  origin: Origin,
  channel: Channel,
  nick: string,
  comment: string,
): void {
  const victim = state.registry.chase(nick);
  if (!victim || !channel.members.has(victim)) return;
  kick(state, origin, channel, victim, comment);
  // The victim may have left and come back meanwhile, and the kicker's side would then keep it.
  if (victim.route !== link) link.send(forServers(victim, 'PART', channel.name));
}

function mode(
  state: ServerState,
  origin: Origin,
  channel: Channel | undefined,
  [target = '', ...words]: readonly string[],
): void {
  const changes = parseChanges(words);
  if (channel) {
    const kept = isUser(origin) ? changes : changes.filter((change) => prevails(change, channel));
    changeModes(state, origin, channel, kept);
  } else if (isUser(origin) && isSame(target, origin.nick)) {
    changeUserModes(state, origin, changes);
  }
}

/** When a split heals, both sides choose the same one of two keys or limits, and do not swap them. */
function prevails({ on, letter, param = '' }: ModeChange, { key, limit = 0 }: Channel): boolean {
  if (on && letter === 'k') return key === undefined || param > key;
  return !on || letter !== 'l' || Number(param) > limit;
}
