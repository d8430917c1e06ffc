// RFC 1459, 3.2 and 4.4.
import { fits, fold, same } from '../lines.js';
import type { Channel, Origin, ServerModel, User } from '../model.js';
import type { Param } from '../outbox.js';
import { isBanned } from './channels.js';
import { MAX_TARGETS, type Rule, type Rules } from './rule.js';

type Speech = [origin: Origin, command: string, target: string, text: string];

/** Once to each user, and once along each link that leads to any, but never back. */
function spread(
  model: ServerModel,
  users: Iterable<User>,
  ...[origin, command, target, text]: Speech
): void {
  for (const route of new Set(Array.from(users, (user) => user.route))) {
    if (route !== origin.route) model.tell(route, origin, command, target, { text });
  }
}

function isMask(model: ServerModel, target: string): boolean {
  return /^\$|^#.*[*?]/s.test(target) && !model.channel(target);
}

function usersUnder(model: ServerModel, mask: string): User[] {
  return [...model.users.values()].filter(({ server, host }) =>
    fits(mask.slice(1), mask.startsWith('$') ? server.name : host),
  );
}

function maySpeak(model: ServerModel, user: User, channel: Channel): boolean {
  const statuses = channel.members.get(user);
  if (statuses?.size) return true;
  if (channel.modes.has('m') || (!statuses && channel.modes.has('n'))) return false;
  // Many servers give a new channel +n, and the RFC's bans silence nobody.
  if (!statuses || channel.bans.size > 0) model.choose();
  return !isBanned(model, user, channel);
}

/** A message that another server has allowed. */
export function passOn(model: ServerModel, ...[origin, command, targets, text]: Speech): void {
  for (const target of targets.split(',', MAX_TARGETS)) {
    const channel = target.startsWith('#') && model.channel(target);
    const user = model.user(target);
    if (channel) spread(model, channel.members.keys(), origin, command, target, text);
    else if (user) model.tellUser(user, origin, command, target, { text });
    else if (isMask(model, target) && 'modes' in origin && origin.modes.has('o'))
      spread(model, usersUnder(model, target), origin, command, target, text);
  }
}

/** Returns the reply, if there is one. */
function say(
  model: ServerModel,
  user: User,
  command: string,
  target: string,
  text: string,
): [string, ...Param[]] | void {
  const channel = model.channel(target);
  if (channel) {
    if (!maySpeak(model, user, channel)) return ['404', target];
    return spread(model, channel.members.keys(), user, command, target, text);
  }
  if (isMask(model, target)) {
    model.choose();
    if (!user.modes.has('o')) return ['481'];
    if (!target.includes('.')) return ['413', target];
    if (/[*?][^.]*$/.test(target)) return ['414', target];
    return spread(model, usersUnder(model, target), user, command, target, text);
  }
  const [name = '', place] = target.split('@');
  if (place !== undefined) model.choose();
  const isMeant = ({ username, server, host }: User): boolean =>
    same(username, name) && [server.name, host].some((each) => same(each, place ?? ''));
  const [recipient, another] =
    place === undefined ? [model.user(name)] : [...model.users.values()].filter(isMeant);
  if (!recipient) return ['401', target];
  if (another) return ['407', target];
  model.tellUser(recipient, user, command, recipient.nick, { text });
  if (recipient.away) return ['301', recipient.nick, { text: recipient.away }];
}

const ruleOf = (command: string): Rule => ({
  apply(model, user, [list, text]) {
    const answer = (reply: [string, ...Param[]] | void): void => {
      if (reply && command !== 'NOTICE') model.reply(user, ...reply);
    };
    if (!list || !text) return answer([list ? '412' : '411']);
    const targets = new Set(fold(list).split(','));
    if (list.includes(',')) model.choose();
    if (targets.size > MAX_TARGETS) return answer(['407']);
    user.spokeMs = model.nowMs;
    for (const target of targets) answer(say(model, user, command, target, text));
  },
});

export const MESSAGE_RULES: Rules = { PRIVMSG: ruleOf('PRIVMSG'), NOTICE: ruleOf('NOTICE') };
