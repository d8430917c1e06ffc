import { MAX_LINE_BYTES, MAX_TARGETS } from '../../limits.js';
import { markOf } from '../../modes.js';
import { isShared } from '../../names.js';
import { isLocal, type Ircd } from '../ircd.js';
import type { Reply } from '../numerics.js';
import type { Channel, User } from '../registry.js';
import { packed, query, type Handlers } from './command.js';

/** A private or secret channel, to somebody who is not on it. */
export function isHidden({ flags, members }: Channel, asker: User): boolean {
  return (flags.has('p') || flags.has('s')) && !members.has(asker);
}

/** An invisible user is seen only by those who share a channel with it. */
export function isVisible(user: User, asker: User): boolean {
  if (user === asker || !user.modes.has('i')) return true;
  return [...asker.channels].some(({ members }) => members.has(user));
}

export function visibleMembers(channel: Channel, asker: User): User[] {
  return isHidden(channel, asker)
    ? []
    : [...channel.members.keys()].filter((user) => isVisible(user, asker));
}

/** The room for a list in a numeric reply that has these other parameters. */
export function roomBeside({ me }: Ircd, asker: User, ...params: string[]): number {
  return MAX_LINE_BYTES - `:${me.name} 000 ${asker.nick} ${params.join(' ')} :`.length;
}

function nameRows(
  ircd: Ircd,
  asker: User,
  kind: string,
  channel: string,
  names: string[],
): Reply[] {
  return packed(names, roomBeside(ircd, asker, kind, channel)).map((text) => [
    'NAMREPLY',
    kind,
    channel,
    text,
  ]);
}

export function namesOf(ircd: Ircd, asker: User, channel: Channel): Reply[] {
  const { flags, members, name } = channel;
  const names = visibleMembers(channel, asker).map((user) => markOf(members.get(user)) + user.nick);
  return nameRows(ircd, asker, flags.has('s') ? '@' : flags.has('p') ? '*' : '=', name, names);
}

function* allNames(ircd: Ircd, asker: User, list: string | undefined): Generator<Reply> {
  for (const channel of channelsIn(ircd, list)) yield* namesOf(ircd, asker, channel);
  if (list) return;
  const elsewhere = [...ircd.registry.users.values()].filter(
    (user) =>
      isVisible(user, asker) && [...user.channels].every((channel) => isHidden(channel, asker)),
  );
  yield* nameRows(
    ircd,
    asker,
    '*',
    '*',
    elsewhere.map(({ nick }) => nick),
  );
}

function* worldModule(ircd: Ircd, asker: User, list: string | undefined): Generator<Reply> {
  for (const channel of channelsIn(ircd, list)) {
    const { name, flags, topic = '' } = channel;
    const count = String(visibleMembers(channel, asker).length);
    if (!isShared(name) && !isLocal(asker)) continue;
    if (!isHidden(channel, asker)) yield ['LIST', name, count, topic];
    else if (!flags.has('s')) yield ['LIST', 'Prv', count, ''];
  }
}

/** The channels of a list that exist, or with no list, all. */
function channelsIn({ registry }: Ircd, list: string | undefined): Iterable<Channel> {
  if (!list) return registry.channels.values();
  return list.split(',', MAX_TARGETS).flatMap((name) => registry.channel(name) ?? []);
}

export const listCommands: Handlers = {
  NAMES: {
    run(ircd, user, [list]) {
      ircd.replyRows(user, 'NAMES', allNames(ircd, user, list));
      return ['ENDOFNAMES', list || '*'];
    },
  },
  LIST: query(1, (ircd, user, [list]) => {
    ircd.reply(user, 'LISTSTART', 'Channel');
    ircd.replyRows(user, 'LIST', worldModule(ircd, user, list));
    return ['LISTEND'];
  }),
};
