import { cutOctets } from '../../engines/console/text.js';
import { isNumeric, sourceOf, type IrcLine, type Params } from '../codec/index.js';
import {
  isChannel,
  isNick,
  isSame,
  isShared,
  MAX_HOST_BYTES,
  MAX_NICK_BYTES,
  MAX_REMOTE_JOINED,
  MAX_USERS,
  parseChanges,
  type ModeChange,
} from '../rules/index.js';
import {
  changeModes,
  changeUserModes,
  join,
  kick,
  part,
  rename,
  setAway,
  setTopic,
  wallops,
} from './changes.js';
import { COMMANDS, run } from './commands/index.js';
import { deliver } from './commands/messages.js';
import { drop, kill, quit, split } from './departures.js';
import { addServer, addUser, treeRefusal, usernameOf } from './registration.js';
import {
  forServers,
  isLocal,
  isUser,
  pong,
  type Channel,
  type Origin,
  type Peer,
  type Server,
  type ServerState,
  type User,
} from './state.js';

const COLLISION = 'Nick collision';

/** Executes a line from a linked server. Permission was checked where the message began. */
export function relay(state: ServerState, link: Peer, neighbour: Server, line: IrcLine): void {
  const { type, params } = line;
  const { nick: name } = sourceOf(line.prefix ?? neighbour.name);
  const origin = state.user(name) ?? state.server(name);
  if (type === 'NICK' && params.length > 1) link.announced = params[0];
  else if (type === 'USER') arrive(state, link, name, params);
  else if (origin?.route === link) handle(state, link, origin, line);
  // Its sender was killed here while this was on its way, and the KILL will find no such name.
  else if (type === 'NICK') link.send(forServers(state.me, 'KILL', params[0] ?? '*', COLLISION));
  // Likewise, but the other side has already carried these out.
  else if ((type === 'KILL' || type === 'KICK') && !state.server(name))
    handle(state, link, neighbour, line);
}

function handle(state: ServerState, link: Peer, origin: Origin, line: IrcLine): void {
  const [first = '', second = '', third = ''] = line.params;
  const channel = isShared(first) ? state.channel(first) : undefined;
  switch (line.type) {
    case 'PRIVMSG':
    case 'NOTICE':
      return deliver(state, origin, line.type, first, second);
    case 'MODE': {
      const changes = parseChanges(line.params.slice(1));
      if (isUser(origin) && isSame(first, origin.nick)) changeUserModes(state, origin, changes);
      if (!channel) return;
      const kept = changes.filter((change) => isUser(origin) || prevails(change, channel));
      return changeModes(state, origin, channel, kept);
    }
    case 'TOPIC':
      return channel && setTopic(state, origin, channel, second);
    case 'KICK': {
      const victim = state.chase(second);
      if (!victim || !channel?.members.has(victim)) return;
      kick(state, origin, channel, victim, third);
      // The victim may have left and come back meanwhile, and the kicker's side would then keep it.
      if (victim.route !== link) link.send(forServers(victim, 'PART', channel.name));
      return;
    }
    case 'KILL': {
      const victim = state.chase(first);
      return victim && kill(state, victim, origin, `${state.me.name}!${second}`);
    }
    case 'WALLOPS':
      return wallops(state, origin, first);
    default:
      return isUser(origin) ? fromUser(state, origin, line) : fromServer(state, link, origin, line);
  }
}

function fromUser(state: ServerState, user: User, line: IrcLine): void {
  const [first = '', second] = line.params;
  switch (line.type) {
    case 'NICK':
      return renamed(state, user, first);
    case 'QUIT':
      return quit(state, user, first);
    case 'AWAY':
      return setAway(state, user, first);
    case 'JOIN':
      for (const name of first.split(',').filter(isChannel).filter(isShared)) {
        if (user.channels.size >= MAX_REMOTE_JOINED)
          return drop(state, user.route, 'Too many channels');
        if (!state.channel(name)?.members.has(user)) join(state, user, name);
      }
      return;
    case 'PART':
      for (const channel of first.split(',').map((name) => state.channel(name))) {
        if (channel?.members.has(user)) part(state, user, channel, second);
      }
      return;
    default:
      if (COMMANDS.get(line.type)?.remote) run(state, user, line);
  }
}

function fromServer(state: ServerState, link: Peer, server: Server, line: IrcLine): void {
  const [first = '', second = ''] = line.params;
  if (line.type === 'SERVER') {
    const refusal = treeRefusal(state, first);
    if (refusal) drop(state, link, refusal);
    else addServer(state, server, link, line.params);
  } else if (line.type === 'SQUIT') {
    const lost = state.server(first);
    if (lost === state.me || lost === link.server) drop(state, link, second);
    else if (lost?.route === link) split(state, lost, second);
  } else if (line.type === 'ERROR') {
    state.report(`ERROR from ${server.name} -- ${first}`);
  } else if (line.type === 'PING' && !second) {
    link.send(pong(state, first));
  } else if (line.type === 'PONG' || isNumeric(line)) {
    const user = state.user(line.type === 'PONG' ? second : first);
    if (user) state.toUser(user, server, line.type, ...line.params);
  }
}

function arrive(state: ServerState, link: Peer, nick: string, params: Params): void {
  const [username = '', host = '', home = '', realname] = params;
  const server = state.server(home);
  if (link.announced !== nick || server?.route !== link || realname === undefined) return;
  link.announced = undefined;
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(state, link, 'Bad nickname');
  if (state.users.size >= MAX_USERS) return drop(state, link, 'Too many users');
  const owner = state.user(nick);
  if (owner) return collide(state, owner);
  const names = { nick, username: usernameOf(username), host: cutOctets(host, MAX_HOST_BYTES) };
  addUser(state, { ...names, realname, server, route: link });
}

function renamed(state: ServerState, user: User, nick: string): void {
  if (!isNick(nick, MAX_NICK_BYTES)) return drop(state, user.route, 'Bad nickname');
  const owner = state.user(nick);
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

/** When a split heals, both sides choose the same one of two keys or limits, and do not swap them. */
function prevails({ on, letter, param = '' }: ModeChange, { key, limit = 0 }: Channel): boolean {
  if (on && letter === 'k') return key === undefined || param > key;
  return !on || letter !== 'l' || Number(param) > limit;
}
