import type { Command, Params } from '../../codec/index.js';
import { fold, hasWildcard, isSame, isShared, matcher, MAX_TARGETS } from '../../rules/index.js';
import type { Speech } from '../batcher.js';
import type { Channel, Origin, Reply, ServerState, User } from '../state.js';
import { isBanned } from './channels.js';
import type { Handler } from './handler.js';

function maySpeak(user: User, channel: Channel): boolean {
  const status = channel.members.get(user);
  if (status?.size) return true;
  const { flags } = channel;
  return !flags.has('m') && (!!status || !flags.has('n')) && !isBanned(user, channel);
}

/** `$*.fi` is everybody on the servers that match, and `#*.edu` everybody from the hosts. */
function isMask(state: ServerState, target: string): boolean {
  return (
    target.startsWith('$') || (isShared(target) && hasWildcard(target) && !state.channel(target))
  );
}

function usersUnder(state: ServerState, mask: string): User[] {
  const matches = matcher(mask.slice(1));
  return [...state.users.values()].filter(({ server, host }) =>
    matches(mask.startsWith('$') ? server.name : host),
  );
}

/** The users that a nickname or `user@server` stands for. */
function usersCalled(state: ServerState, target: string): User[] {
  const [name = '', place] = target.split('@');
  if (place === undefined) return [state.user(name) ?? []].flat();
  return [...state.users.values()].filter(
    ({ username, server, host }) =>
      isSame(username, name) && (isSame(server.name, place) || isSame(host, place)),
  );
}

/** Passes on a message that another server has allowed. */
export function deliver(state: ServerState, ...[origin, type, targets, text]: Speech): void {
  for (const target of targets.split(',', MAX_TARGETS)) {
    const channel = isShared(target) ? state.channel(target) : undefined;
    const user = state.user(target);
    if (channel) state.batcher.multicast(channel.members.keys(), origin, type, channel.name, text);
    else if (user) state.toUser(user, origin, type, user.nick, text);
    else if (isMask(state, target) && isOperator(origin))
      state.batcher.multicast(usersUnder(state, target), origin, type, target, text);
  }
}

/** Without this, a message to a channel named `#*` that has just emptied would reach everybody. */
function isOperator(origin: Origin): boolean {
  return 'modes' in origin && origin.modes.has('o');
}

function send(
  state: ServerState,
  user: User,
  type: Command,
  [target = '', text = '']: Params,
): Reply | void {
  const channel = state.channel(target);
  if (channel) {
    if (!maySpeak(user, channel)) return ['CANNOTSENDTOCHAN', channel.name];
    return state.batcher.multicast(channel.members.keys(), user, type, channel.name, text);
  }
  if (isMask(state, target)) {
    if (!user.modes.has('o')) return ['NOPRIVILEGES'];
    if (!target.includes('.')) return ['NOTOPLEVEL', target];
    if (hasWildcard(target.slice(target.lastIndexOf('.')))) return ['WILDTOPLEVEL', target];
    return state.batcher.multicast(usersUnder(state, target), user, type, target, text);
  }
  const [recipient, another] = usersCalled(state, target);
  if (!recipient) return ['NOSUCHNICK', target];
  if (another) return ['TOOMANYTARGETS', target];
  state.toUser(recipient, user, type, recipient.nick, text);
  if (recipient.away) return ['AWAY', recipient.nick, recipient.away];
}

const handlerOf = (type: 'PRIVMSG' | 'NOTICE'): Handler => ({
  run(state, user, [list, text]) {
    // Nothing ever answers a NOTICE, so that two automata cannot keep each other going.
    const unlessNotice = (reply: Reply | void) => (type === 'PRIVMSG' ? reply : undefined);
    if (!list) return unlessNotice(['NORECIPIENT', `No recipient given (${type})`]);
    if (!text) return unlessNotice(['NOTEXTTOSEND']);
    const targets = new Map(list.split(',').map((target) => [fold(target), target]));
    if (targets.size > MAX_TARGETS) return unlessNotice(['TOOMANYTARGETS', list]);
    user.spokeMs = state.host.clock.now();
    for (const target of targets.values()) {
      const reply = unlessNotice(send(state, user, type, [target, text]));
      if (reply) state.reply(user, ...reply);
    }
  },
});

export const messageCommands = { PRIVMSG: handlerOf('PRIVMSG'), NOTICE: handlerOf('NOTICE') };
