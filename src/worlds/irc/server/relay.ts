import { MAX_HOST_BYTES, MAX_NICK_BYTES, MAX_REMOTE_JOINED, MAX_USERS } from '../limits.js';
import { isNumeric, type Line } from '../line.js';
import { parseChanges, type Change } from '../modes.js';
import { isChannel, isNick, isSame, isShared, sourceOf } from '../names.js';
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
import { forServers, isLocal, isUser, type Ircd, type Origin } from './ircd.js';
import type { Peer } from './peer.js';
import { addServer, addUser, treeRefusal, usernameOf } from './registration.js';
import type { Channel, Server, User } from './registry.js';

const COLLISION = 'Nick collision';

/** Obeys a linked server. Permission was checked where a message began, and is not checked again. */
export function relay(ircd: Ircd, link: Peer, neighbour: Server, line: Line): void {
  const { registry } = ircd;
  const { type, params } = line;
  const { nick: name } = sourceOf(line.prefix ?? neighbour.name);
  const origin = registry.user(name) ?? registry.server(name);
  if (type === 'NICK' && params.length > 1) link.announced = params[0];
  else if (type === 'USER') arrive(ircd, link, name, params);
  else if (origin?.route === link) obey(ircd, link, origin, line);
  // Its sender was killed here while this was on its way, and the KILL will find no such name.
  else if (type === 'NICK') link.send(forServers(ircd.me, 'KILL', params[0] ?? '*', COLLISION));
  // Likewise, but the other side has already carried these out.
  else if ((type === 'KILL' || type === 'KICK') && !registry.server(name))
    obey(ircd, link, neighbour, line);
}

function obey(ircd: Ircd, link: Peer, origin: Origin, line: Line): void {
  const { registry } = ircd;
  const [first = '', second = '', third = ''] = line.params;
  const channel = isShared(first) ? registry.channel(first) : undefined;
  switch (line.type) {
    case 'PRIVMSG':
    case 'NOTICE':
      return deliver(ircd, origin, line.type, first, second);
    case 'MODE':
      return mode(ircd, origin, channel, line.params);
    case 'TOPIC':
      return channel && setTopic(ircd, origin, channel, second);
    case 'KICK':
      return channel && kicked(ircd, link, origin, channel, second, third);
    case 'KILL': {
      const victim = registry.chase(first);
      return victim && kill(ircd, victim, origin, `${ircd.me.name}!${second}`);
    }
    case 'WALLOPS':
      return wallops(ircd, origin, first);
    default:
      return isUser(origin) ? obeyUser(ircd, origin, line) : obeyServer(ircd, link, origin, line);
  }
}

function obeyUser(ircd: Ircd, user: User, line: Line): void {
  const { registry } = ircd;
  const [first = '', second] = line.params;
  switch (line.type) {
    case 'NICK':
      return renamed(ircd, user, first);
    case 'QUIT':
      return quit(ircd, user, first);
    case 'AWAY':
      return setAway(ircd, user, first);
    case 'JOIN':
      return joined(ircd, user, first.split(','));
    case 'PART':
      for (const channel of first.split(',').map((name) => registry.channel(name))) {
        if (channel?.members.has(user)) part(ircd, user, channel, second);
      }
      return;
    default:
      if (COMMANDS.get(line.type)?.remote) run(ircd, user, line);
  }
}

function obeyServer(ircd: Ircd, link: Peer, server: Server, line: Line): void {
  const { registry, me } = ircd;
  const [first = '', second = ''] = line.params;
  if (line.type === 'SERVER') {
    const refusal = treeRefusal(ircd, first);
    if (refusal) drop(ircd, link, refusal);
    else addServer(ircd, server, link, line.params);
  } else if (line.type === 'SQUIT') {
    const lost = registry.server(first);
    if (lost === me || lost === link.server) drop(ircd, link, second);
    else if (lost?.route === link) split(ircd, lost, second);
  } else if (line.type === 'ERROR') {
    ircd.report(`ERROR from ${server.name} -- ${first}`);
  } else if (line.type === 'PING' && !second) {
    link.send(forServers(me, 'PONG', me.name, first));
  } else if (line.type === 'PONG' || isNumeric(line)) {
    const user = registry.user(line.type === 'PONG' ? second : first);
    if (user) ircd.toUser(user, server, line.type, ...line.params);
  }
}

function arrive(ircd: Ircd, link: Peer, nick: string, params: readonly string[]): void {
  const { registry } = ircd;
  const [username = '', host = '', home = '', realname] = params;
  const server = registry.server(home);
  if (link.announced !== nick || server?.route !== link || realname === undefined) return;
  link.announced = undefined;
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(ircd, link, 'Bad nickname');
  if (registry.users.size >= MAX_USERS) return drop(ircd, link, 'Too many users');
  const owner = registry.user(nick);
  if (owner) return collide(ircd, owner);
  const names = { nick, username: usernameOf(username), host: host.slice(0, MAX_HOST_BYTES) };
  addUser(ircd, { ...names, realname, server, route: link });
}

function renamed(ircd: Ircd, user: User, nick: string): void {
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(ircd, user.route, 'Bad nickname');
  const owner = ircd.registry.user(nick);
  if (!owner || owner === user) return rename(ircd, user, nick);
  collide(ircd, owner);
  // The other side knows this user by the contested name, which the first KILL has named.
  quit(ircd, user, `Killed (${COLLISION})`);
}

/** Nothing says who came first, so both go: the KILL names the newcomer on its own side. */
function collide(ircd: Ircd, owner: User): void {
  ircd.host.note({ type: 'collision', nick: owner.nick });
  if (isLocal(owner)) ircd.reply(owner, 'NICKCOLLISION', owner.nick);
  kill(ircd, owner, ircd.me, `${ircd.me.name} (${COLLISION})`);
}

function joined(ircd: Ircd, user: User, names: readonly string[]): void {
  for (const name of names.filter(isChannel).filter(isShared)) {
    if (user.channels.size >= MAX_REMOTE_JOINED) return drop(ircd, user.route, 'Too many channels');
    if (!ircd.registry.channel(name)?.members.has(user)) join(ircd, user, name);
  }
}

function kicked(
  ircd: Ircd,
  link: Peer,
  origin: Origin,
  channel: Channel,
  nick: string,
  comment: string,
): void {
  const victim = ircd.registry.chase(nick);
  if (!victim || !channel.members.has(victim)) return;
  kick(ircd, origin, channel, victim, comment);
  // The victim may have left and come back meanwhile, and the kicker's side would then keep it.
  if (victim.route !== link) link.send(forServers(victim, 'PART', channel.name));
}

function mode(
  ircd: Ircd,
  origin: Origin,
  channel: Channel | undefined,
  [target = '', ...words]: readonly string[],
): void {
  const changes = parseChanges(words);
  if (channel) {
    const kept = isUser(origin) ? changes : changes.filter((change) => prevails(change, channel));
    changeModes(ircd, origin, channel, kept);
  } else if (isUser(origin) && isSame(target, origin.nick)) {
    changeUserModes(ircd, origin, changes);
  }
}

/** When a split heals, both sides choose the same one of two keys or limits, and do not swap them. */
function prevails({ on, letter, param = '' }: Change, { key, limit = 0 }: Channel): boolean {
  if (on && letter === 'k') return key === undefined || param > key;
  return !on || letter !== 'l' || Number(param) > limit;
}
