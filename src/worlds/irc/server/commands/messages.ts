import { MAX_TARGETS } from '../../limits.js';
import type { Command } from '../../line.js';
import { fold, hasWildcard, isSame, isShared, matcher } from '../../names.js';
import type { Ircd, Origin } from '../ircd.js';
import type { Reply } from '../numerics.js';
import type { Channel, User } from '../registry.js';
import { isBanned } from './channels.js';
import type { Handler, Handlers } from './command.js';

function maySpeak(user: User, channel: Channel): boolean {
  const status = channel.members.get(user);
  if (status?.size) return true;
  return (
    !channel.flags.has('m') && (!!status || !channel.flags.has('n')) && !isBanned(user, channel)
  );
}

/** `$*.fi` is everybody on the servers that match, and `#*.edu` everybody from the hosts. */
function isMask({ registry }: Ircd, target: string): boolean {
  return (
    target.startsWith('$') || (isShared(target) && hasWildcard(target) && !registry.channel(target))
  );
}

function maskRefusal(user: User, mask: string): Reply | undefined {
  if (!user.modes.has('o')) return ['NOPRIVILEGES'];
  if (!mask.includes('.')) return ['NOTOPLEVEL', mask];
  return hasWildcard(mask.slice(mask.lastIndexOf('.'))) ? ['WILDTOPLEVEL', mask] : undefined;
}

function usersUnder({ registry }: Ircd, mask: string): User[] {
  const matches = matcher(mask.slice(1));
  return [...registry.users.values()].filter(({ server, host }) =>
    matches(mask.startsWith('$') ? server.name : host),
  );
}

/** The users that a nickname or `user@server` stands for. */
function usersCalled({ registry }: Ircd, target: string): User[] {
  const [name = '', place] = target.split('@');
  if (place === undefined) return [registry.user(name) ?? []].flat();
  return [...registry.users.values()].filter(
    ({ username, server, host }) =>
      isSame(username, name) && (isSame(server.name, place) || isSame(host, place)),
  );
}

/** Passes on a message that another server has allowed. */
export function deliver(
  ircd: Ircd,
  origin: Origin,
  type: Command,
  targets: string,
  text: string,
): void {
  for (const target of targets.split(',', MAX_TARGETS)) {
    const channel = isShared(target) ? ircd.registry.channel(target) : undefined;
    const user = ircd.registry.user(target);
    if (channel) ircd.multicast(channel.members.keys(), origin, type, channel.name, text);
    else if (user) ircd.toUser(user, origin, type, user.nick, text);
    else if (isMask(ircd, target) && isOperator(origin))
      ircd.multicast(usersUnder(ircd, target), origin, type, target, text);
  }
}

/** Without this, a message to a channel named `#*` that has just emptied would reach everybody. */
function isOperator(origin: Origin): boolean {
  return 'modes' in origin && origin.modes.has('o');
}

function send(ircd: Ircd, user: User, type: Command, target: string, text: string): Reply | void {
  const channel = ircd.registry.channel(target);
  if (channel) {
    if (!maySpeak(user, channel)) return ['CANNOTSENDTOCHAN', channel.name];
    return ircd.multicast(channel.members.keys(), user, type, channel.name, text);
  }
  if (isMask(ircd, target)) {
    return (
      maskRefusal(user, target) ??
      ircd.multicast(usersUnder(ircd, target), user, type, target, text)
    );
  }
  const [recipient, another] = usersCalled(ircd, target);
  if (!recipient) return ['NOSUCHNICK', target];
  if (another) return ['TOOMANYTARGETS', target];
  ircd.toUser(recipient, user, type, recipient.nick, text);
  if (recipient.away) return ['AWAY', recipient.nick, recipient.away];
}

function speaking(type: 'PRIVMSG' | 'NOTICE'): Handler {
  /** Nothing ever answers a NOTICE, so that two automata cannot keep each other going. */
  const heard = (reply: Reply | void): Reply | void => (type === 'PRIVMSG' ? reply : undefined);
  return {
    run(ircd, user, [list, text]) {
      if (!list) return heard(['NORECIPIENT', `No recipient given (${type})`]);
      if (!text) return heard(['NOTEXTTOSEND']);
      const targets = new Map(list.split(',').map((target) => [fold(target), target]));
      if (targets.size > MAX_TARGETS) return heard(['TOOMANYTARGETS', list]);
      user.spokeMs = ircd.host.clock.now();
      for (const target of targets.values()) {
        const reply = heard(send(ircd, user, type, target, text));
        if (reply) ircd.reply(user, ...reply);
      }
    },
  };
}

export const messageCommands: Handlers = {
  PRIVMSG: speaking('PRIVMSG'),
  NOTICE: speaking('NOTICE'),
};
