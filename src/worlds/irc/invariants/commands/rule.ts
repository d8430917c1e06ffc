import type { Channel, ServerModel, User } from '../model.js';

/** What a server owes for one command of a registered user. */
export interface Rule {
  /** With fewer parameters it gets 461. */
  readonly needs?: number;
  /** Other users get 481. */
  readonly forOperators?: true;
  /** The place of the parameter that can name another server to answer. */
  readonly serverAt?: (count: number) => number;
  readonly apply: (model: ServerModel, user: User, params: readonly string[]) => void;
}

export type Rules = Readonly<Record<string, Rule>>;

export const MAX_TARGETS = 10;

/** Section 4: each item of a list gets its own answer. */
export function forEachTarget(
  model: ServerModel,
  user: User,
  list: string,
  each: (item: string, index: number) => void,
): void {
  const items = list.split(',');
  if (items.includes('') || items.length > MAX_TARGETS) model.choose();
  items.slice(0, MAX_TARGETS).forEach(each);
  if (items.length > MAX_TARGETS) model.reply(user, '407', items[MAX_TARGETS]);
}

export function isChanop(user: User, { members }: Channel): boolean {
  return members.get(user)?.has('o') ?? false;
}

/** Says whether a user has the rank to act on a channel, and else owes the refusal. */
export function hasRank(
  model: ServerModel,
  user: User,
  channel: Channel,
  needsChanop: boolean,
): boolean {
  if (!channel.members.has(user)) model.reply(user, '442', channel.name);
  else if (needsChanop && !isChanop(user, channel)) model.reply(user, '482', channel.name);
  else return true;
  return false;
}

export function isHidden({ modes, members }: Channel, asker: User): boolean {
  return (modes.has('p') || modes.has('s')) && !members.has(asker);
}

export function isVisible(user: User, asker: User): boolean {
  return (
    user === asker ||
    !user.modes.has('i') ||
    [...user.channels].some(({ members }) => members.has(asker))
  );
}

export function visibleMembers(channel: Channel, asker: User): User[] {
  return isHidden(channel, asker)
    ? []
    : [...channel.members.keys()].filter((user) => isVisible(user, asker));
}

export function markOf(user: User, channel: Channel | undefined): string {
  const statuses = channel?.members.get(user);
  return statuses?.has('o') ? '@' : statuses?.has('v') ? '+' : '';
}
