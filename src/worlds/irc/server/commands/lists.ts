import { MAX_LINE_BYTES } from '../../codec/index.js';
import { MAX_TARGETS, markOf, isShared } from '../../rules/index.js';
import type { Reply } from '../numerics.js';
import type { Channel, User } from '../records.js';
import { isLocal, type ServerState } from '../state.js';
import { packed, query, type Handlers } from './handler.js';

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
export function roomBeside({ me }: ServerState, asker: User, ...params: string[]): number {
  return MAX_LINE_BYTES - `:${me.name} 000 ${asker.nick} ${params.join(' ')} :`.length;
}

function nameRows(
  state: ServerState,
  asker: User,
  kind: string,
  channel: string,
  names: string[],
): Reply[] {
  return packed(names, roomBeside(state, asker, kind, channel)).map((text) => [
    'NAMREPLY',
    kind,
    channel,
    text,
  ]);
}

export function namesOf(state: ServerState, asker: User, channel: Channel): Reply[] {
  const { flags, members, name } = channel;
  const names = visibleMembers(channel, asker).map((user) => markOf(members.get(user)) + user.nick);
  return nameRows(state, asker, flags.has('s') ? '@' : flags.has('p') ? '*' : '=', name, names);
}

function* allNames(state: ServerState, asker: User, list: string | undefined): Generator<Reply> {
  for (const channel of channelsIn(state, list)) yield* namesOf(state, asker, channel);
  if (list) return;
  const elsewhere = [...state.registry.users.values()].filter(
    (user) =>
      isVisible(user, asker) && [...user.channels].every((channel) => isHidden(channel, asker)),
  );
  yield* nameRows(
    state,
    asker,
    '*',
    '*',
    elsewhere.map(({ nick }) => nick),
  );
}

function* listRows(state: ServerState, asker: User, list: string | undefined): Generator<Reply> {
  for (const channel of channelsIn(state, list)) {
    const { name, flags, topic = '' } = channel;
    const count = String(visibleMembers(channel, asker).length);
    if (!isShared(name) && !isLocal(asker)) continue;
    if (!isHidden(channel, asker)) yield ['LIST', name, count, topic];
    else if (!flags.has('s')) yield ['LIST', 'Prv', count, ''];
  }
}

/** The channels of a list that exist, or with no list, all. */
function channelsIn({ registry }: ServerState, list: string | undefined): Iterable<Channel> {
  if (!list) return registry.channels.values();
  return list.split(',', MAX_TARGETS).flatMap((name) => registry.channel(name) ?? []);
}

export const listCommands: Handlers = {
  NAMES: {
    run(state, user, [list]) {
      state.replyRows(user, 'NAMES', allNames(state, user, list));
      return ['ENDOFNAMES', list || '*'];
    },
  },
  LIST: query(1, (state, user, [list]) => {
    state.reply(user, 'LISTSTART', 'Channel');
    state.replyRows(user, 'LIST', listRows(state, user, list));
    return ['LISTEND'];
  }),
};
