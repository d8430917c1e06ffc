// What a server owes for a line from a linked one, which has already checked the permission.
import {
  addServer,
  addUser,
  changeMode,
  changeUserMode,
  dismiss,
  join,
  kick,
  kill,
  part,
  quit,
  rename,
  setAway,
  setTopic,
  split,
  wallops,
} from './changes.js';
import { obey, RULES } from './commands/index.js';
import { passOn } from './commands/messages.js';
import {
  changesIn,
  isChannelName,
  isNumeric,
  isSpeech,
  nickIn,
  same,
  type Change,
  type Line,
} from './lines.js';
import {
  isLocal,
  type Channel,
  type Origin,
  type Peer,
  type Server,
  type ServerModel,
  type User,
} from './model.js';
import { isNickname, mayJoinTree } from './registration.js';

/** The longest nickname that any server of the network may allow. */
const NICK_BYTES = 30;

export function relay(model: ServerModel, link: Peer, neighbour: Server, line: Line): void {
  const { command, params } = line;
  const name = nickIn(line.prefix ?? neighbour.name);
  const origin = model.user(name) ?? model.server(name);
  if (command === 'NICK' && params.length > 1) return void (link.claims.nick = params[0]);
  if (command === 'USER') return arrive(model, link, name, params);
  if (origin?.route === link) return fromAnybody(model, link, origin, line);
  // 2.3 has the rest ignored. This world's servers mend what a KILL has crossed on the link.
  model.choose();
  if (command === 'NICK') model.tell(link, model.me, 'KILL', params[0]);
  else if (/^(KILL|KICK)$/.test(command) && !model.server(name))
    fromAnybody(model, link, neighbour, line);
}

function fromAnybody(model: ServerModel, link: Peer, origin: Origin, line: Line): void {
  const { command, params } = line;
  const [first = '', second = '', third = ''] = params;
  const channel = first.startsWith('#') ? model.channel(first) : undefined;
  if (isSpeech(command)) passOn(model, origin, command, first, second);
  else if (command === 'WALLOPS') wallops(model, origin, { text: first });
  else if (command === 'TOPIC') {
    if (channel) setTopic(model, origin, channel, second);
  } else if (command === 'MODE') {
    const changes = changesIn(params.slice(1));
    if ('nick' in origin && same(first, origin.nick))
      for (const change of changes) changeUserMode(model, origin, change);
    if (!channel) return;
    for (const change of changes.filter(
      (each) => 'nick' in origin || prevails(model, each, channel),
    ))
      changeMode(model, origin, channel, change);
  } else if (command === 'KICK') {
    const victim = model.chase(second);
    if (!victim || !channel?.members.has(victim)) return;
    kick(model, origin, channel, victim, { text: third });
    if (victim.route !== link)
      model.owe(link, { from: victim.nick, command: 'PART', params: [first], isChoice: true });
  } else if (command === 'KILL') {
    const victim = model.chase(first);
    if (victim) kill(model, victim, origin);
  } else if ('nick' in origin) fromUser(model, origin, line);
  else fromServer(model, link, origin, line);
}

function fromUser(model: ServerModel, user: User, { command, params }: Line): void {
  const [first = '', second] = params;
  if (command === 'QUIT') quit(model, user, { text: first });
  else if (command === 'AWAY') setAway(model, user, first);
  else if (command === 'NICK') {
    const owner = model.user(first) ?? user;
    if (!isNickname(first, NICK_BYTES)) return dismiss(model, user.route);
    if (owner === user) return rename(model, user, first);
    collide(model, owner);
    quit(model, user, /./);
  } else if (command === 'JOIN') {
    for (const name of first.split(',')) {
      if (isChannelName(name) && name.startsWith('#') && !model.channel(name)?.members.has(user))
        join(model, user, name);
    }
  } else if (command === 'PART') {
    for (const channel of first.split(',').map((name) => model.channel(name))) {
      if (channel?.members.has(user)) part(model, user, channel, second);
    }
  } else if (/^(INVITE|SQUIT)$/.test(command) || RULES.get(command)?.serverAt)
    obey(model, user, command, params);
}

function fromServer(
  model: ServerModel,
  link: Peer,
  server: Server,
  { command, params }: Line,
): void {
  const [first = '', second = ''] = params;
  if (command === 'SERVER') {
    if (mayJoinTree(model, first)) addServer(model, server, link, params);
    else dismiss(model, link);
  } else if (command === 'SQUIT') {
    const lost = model.server(first);
    if (lost === model.me || lost === link.server) dismiss(model, link);
    else if (lost?.route === link) split(model, lost);
  } else if (command === 'PING' && !second) {
    model.tell(link, model.me, 'PONG', model.me.name, { text: first });
  } else if (command === 'PONG' || isNumeric(command)) {
    const user = model.user(command === 'PONG' ? second : first);
    if (user && (isLocal(user) || user.route !== link))
      model.forward(user.route, server, command, params);
  }
}

/** 4.1.3: between servers, USER completes the NICK before it. */
function arrive(
  model: ServerModel,
  route: Peer,
  nick: string,
  [username = '', host = '', home = '', realname]: readonly string[],
): void {
  const [server, owner] = [model.server(home), model.user(nick)];
  if (route.claims.nick !== nick || server?.route !== route || realname === undefined) return;
  delete route.claims.nick;
  if (!isNickname(nick, NICK_BYTES)) dismiss(model, route);
  else if (owner) collide(model, owner);
  else addUser(model, { nick, username, host: model.cut(host, 63), realname, server, route });
}

/** 4.1.2: both users of a nickname go. */
function collide(model: ServerModel, owner: User): void {
  model.saw('two nicknames collide');
  model.choose();
  if (isLocal(owner)) model.reply(owner, '436', owner.nick);
  kill(model, owner, model.me);
}

/** Of two keys or limits that meet in a burst, the greater stays. */
function prevails(
  model: ServerModel,
  { sign, letter, param = '' }: Change,
  { modes }: Channel,
): boolean {
  const held = modes.get(letter);
  if (sign === '-' || !held) return true;
  model.choose();
  return letter === 'k' ? param > held : Number(param) > Number(held);
}
