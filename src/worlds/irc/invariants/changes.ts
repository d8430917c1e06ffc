// What happens to a server's tables once it is allowed, and who must hear of it.
import { fold, type Change } from './lines.js';
import {
  isLocal,
  TEXT_BYTES,
  type Channel,
  type Origin,
  type Peer,
  type Server,
  type ServerModel,
  type User,
} from './model.js';
import { CLOSE, type Param } from './outbox.js';

export function introduce(model: ServerModel, link: Peer, user: User): void {
  const { nick, username, host, server, realname } = user;
  model.owe(link, { command: 'NICK', params: [nick, String(server.hops + 1)] });
  const place = [username, host, server.name].map((each) => model.chosen(each));
  model.tell(link, user, 'USER', ...place, { text: realname });
}

export function addUser(
  model: ServerModel,
  known: Pick<User, 'nick' | 'username' | 'host' | 'realname' | 'server' | 'route'>,
): User {
  const user: User = {
    ...known,
    username: model.cut(known.username, 32).replace(/[\0- !@*?]/g, '_'),
    realname: model.cut(known.realname, TEXT_BYTES),
    modes: new Set(),
    channels: new Set(),
    away: '',
    spokeMs: model.nowMs,
  };
  model.users.set(fold(user.nick), user);
  for (const link of model.links) if (link !== user.route) introduce(model, link, user);
  return user;
}

export function addServer(
  model: ServerModel,
  uplink: Server,
  route: Peer,
  [name = '', , info = '']: readonly string[],
): Server {
  const server = { name, info: model.cut(info, TEXT_BYTES), hops: uplink.hops + 1, uplink, route };
  model.servers.set(fold(name), server);
  for (const link of model.links) {
    if (link !== route)
      model.tell(link, uplink, 'SERVER', name, String(server.hops + 1), { text: server.info });
  }
  return server;
}

function neighboursOf(user: User): Set<User> {
  return new Set([...user.channels].flatMap(({ members }) => [...members.keys()]));
}

function release(model: ServerModel, user: User): void {
  const key = fold(user.nick);
  model.users.delete(key);
  model.history.set(key, [{ user, atMs: model.nowMs }, ...(model.history.get(key) ?? [])]);
}

export function rename(model: ServerModel, user: User, nick: string): void {
  model.tellLocals(neighboursOf(user).add(user), user, 'NICK', { text: nick });
  model.tellLinks(user, 'NICK', { text: nick });
  release(model, user);
  user.nick = nick;
  model.users.set(fold(nick), user);
}

export function join(model: ServerModel, user: User, name: string): Channel {
  const channel: Channel = model.channel(name) ?? {
    name,
    members: new Map(),
    modes: new Map(),
    bans: new Set(),
    invited: new Set(),
    topic: '',
  };
  model.channels.set(fold(name), channel);
  channel.members.set(user, new Set());
  channel.invited.delete(user);
  user.channels.add(channel);
  model.announce(channel, user, 'JOIN');
  return channel;
}

/** 1.3: a channel ends with its last member. */
export function leave(model: ServerModel, user: User, channel: Channel): void {
  channel.members.delete(user);
  user.channels.delete(channel);
  if (channel.members.size === 0) model.channels.delete(fold(channel.name));
}

export function part(model: ServerModel, user: User, channel: Channel, reason = ''): void {
  model.announce(channel, user, 'PART', model.chosen({ text: reason }));
  leave(model, user, channel);
}

export function kick(
  model: ServerModel,
  origin: Origin,
  channel: Channel,
  victim: User,
  comment: Param,
): void {
  model.announce(channel, origin, 'KICK', victim.nick, comment);
  leave(model, victim, channel);
}

export function setTopic(model: ServerModel, origin: Origin, channel: Channel, text: string): void {
  channel.topic = model.cut(text, TEXT_BYTES);
  model.announce(channel, origin, 'TOPIC', { text: channel.topic });
}

export function setAway(model: ServerModel, user: User, text = ''): void {
  user.away = model.cut(text, TEXT_BYTES);
  model.tellLinks(user, 'AWAY', { text: user.away });
}

export function wallops(model: ServerModel, origin: Origin, text: Param): void {
  model.choose();
  const listeners = [...model.users.values()].filter(({ modes }) => modes.has('w'));
  model.tellLocals(listeners, origin, 'WALLOPS', text);
  model.tellLinks(origin, 'WALLOPS', text);
}

/** Says whether that changed the set. */
function toggle(set: Set<string>, sign: string, item: string): boolean {
  return sign === '-' ? set.delete(item) : !set.has(item) && set.add(item).has(item);
}

export function changeUserMode(model: ServerModel, user: User, { sign, letter }: Change): void {
  if (!'iosw'.includes(letter) || !toggle(user.modes, sign, letter)) return model.choose();
  model.tellLocals([user], user, 'MODE', user.nick, { text: sign + letter });
  model.tellLinks(user, 'MODE', user.nick, { text: sign + letter });
}

export function changeMode(
  model: ServerModel,
  origin: Origin,
  channel: Channel,
  change: Change,
): void {
  const shown = applied(model, channel, change);
  // Some servers also announce what changes nothing.
  if (shown === undefined) return model.choose();
  model.announce(channel, origin, 'MODE', { text: change.sign + change.letter }, shown);
}

/** 4.2.3.1. Returns the parameter that announces the change, unless nothing changed. */
function applied(
  model: ServerModel,
  { members, modes, bans }: Channel,
  { sign, letter, param = '' }: Change,
): string | undefined {
  if (letter === 'o' || letter === 'v') {
    const user = model.chase(param);
    const statuses = user && members.get(user);
    return statuses && toggle(statuses, sign, letter) ? user.nick : undefined;
  }
  if (letter === 'b') {
    const mask = wholeMask(param);
    if (mask !== param) model.choose();
    const isFit = sign === '-' || (mask.length <= 80 && !/^:| /.test(mask) && bans.size < 200);
    return param && isFit && toggle(bans, sign, fold(mask)) ? mask : undefined;
  }
  const before = modes.get(letter);
  if (sign === '-') {
    if (letter === 'k') model.choose();
    return modes.delete(letter) ? (letter === 'k' ? before : '') : undefined;
  }
  const shape = { k: /^[^:, ][^, ]{0,22}$/, l: /^[1-9]\d{0,8}$/ }[letter];
  if (before === param || !(shape?.test(param) ?? 'imnpst'.includes(letter))) return undefined;
  modes.set(letter, param);
  return param;
}

/** The parts of `nick!user@host` that a mask leaves out are `*`. */
function wholeMask(mask: string): string {
  const marked = mask.includes('@') && !/^[^@]*!/.test(mask) ? `!${mask}` : mask;
  const [, nick, user, host] = /^([^!]*)!?([^@]*)@?(.*)$/s.exec(marked) ?? [];
  return `${nick || '*'}!${user || '*'}@${host || '*'}`;
}

function forget(model: ServerModel, user: User, reason: Param): void {
  const neighbours = neighboursOf(user);
  neighbours.delete(user);
  model.tellLocals(neighbours, user, 'QUIT', reason);
  for (const channel of user.channels) leave(model, user, channel);
  release(model, user);
  if (isLocal(user)) user.route.user = undefined;
}

export function quit(model: ServerModel, user: User, reason: Param): void {
  model.tellLinks(user, 'QUIT', reason);
  forget(model, user, reason);
}

/** 4.6.1. This world's servers also send a KILL back along the link that it came by. */
export function kill(model: ServerModel, victim: User, killer: Origin): void {
  model.tellLinks(killer, 'KILL', victim.nick, /./);
  if (killer.route?.server)
    model.owe(killer.route, { command: 'KILL', params: [victim.nick], isChoice: true });
  forget(model, victim, model.chosen(/^Killed \(.+\)$/s));
  if (!isLocal(victim)) return;
  model.owe(victim.route, { command: 'KILL', params: [victim.nick, /./], isChoice: true });
  dismiss(model, victim.route);
}

/** 4.1.6 and 4.1.7: all behind a lost server quit, with the names of the two ends of the link. */
export function split(model: ServerModel, server: Server): void {
  const isLost = (each: Server | undefined): boolean =>
    !!each && (each === server || isLost(each.uplink));
  const { uplink = model.me } = server;
  for (const user of model.users.values()) {
    if (isLost(user.server)) quit(model, user, { text: `${uplink.name} ${server.name}` });
  }
  for (const each of [...model.servers.values()].filter(isLost)) {
    model.servers.delete(fold(each.name));
    model.tellLinks(uplink, 'SQUIT', each.name);
  }
  model.saw('a server splits off');
}

/** A connection has ended. 4.1.6: the server makes up a reason if the user gave none. */
export function lose(model: ServerModel, peer: Peer, reason: Param = /./): void {
  if (!model.peers.delete(peer)) return;
  model.links.delete(peer);
  if (peer.user) quit(model, peer.user, reason);
  if (peer.server) split(model, peer.server);
}

/** The server must end a connection. */
export function dismiss(model: ServerModel, peer: Peer, reason?: Param): void {
  lose(model, peer, reason);
  model.owe(peer, { command: 'ERROR', params: [/./], isChoice: true });
  model.owe(peer, { command: CLOSE, params: [] });
}
