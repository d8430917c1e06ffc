import { MAX_LINE_BYTES } from '../../codec/index.js';
import { isShared, markOf, MAX_TARGETS } from '../../rules/index.js';
import { isLocal, type Channel, type Reply, type ServerState, type User } from '../state.js';
import { query, type Handlers } from './handler.js';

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
  if (isHidden(channel, asker)) return [];
  return [...channel.members.keys()].filter((user) => isVisible(user, asker));
}

/** As few replies that begin with `head` as hold all the words. */
export function packed({ me }: ServerState, asker: User, head: Reply, words: string[]): Reply[] {
  const room = MAX_LINE_BYTES - `:${me.name} 000 ${asker.nick} ${head.slice(1).join(' ')} :`.length;
  const texts: string[] = [];
  for (const word of words) {
    const fits = (texts.at(-1)?.length ?? room) + word.length < room;
    texts.push(fits ? `${texts.pop()} ${word}` : word);
  }
  return texts.map((text) => [...head, text]);
}

export function namesOf(state: ServerState, asker: User, channel: Channel): Reply[] {
  const { flags, members, name } = channel;
  const kind = flags.has('s') ? '@' : flags.has('p') ? '*' : '=';
  const names = visibleMembers(channel, asker).map((user) => markOf(members.get(user)) + user.nick);
  return packed(state, asker, ['NAMREPLY', kind, name], names);
}

/** The channels of a list that exist, or with no list, all. */
function channelsIn(state: ServerState, list?: string): Channel[] {
  if (!list) return [...state.channels.values()];
  return list.split(',', MAX_TARGETS).flatMap((name) => state.channel(name) ?? []);
}

export const listCommands: Handlers = {
  NAMES: {
    *rows(state, asker, [list]) {
      for (const channel of channelsIn(state, list)) yield* namesOf(state, asker, channel);
      if (list) return;
      const elsewhere = [...state.users.values()]
        .filter((user) => isVisible(user, asker))
        .filter(({ channels }) => [...channels].every((channel) => isHidden(channel, asker)))
        .map(({ nick }) => nick);
      yield* packed(state, asker, ['NAMREPLY', '*', '*'], elsewhere);
    },
    run: (_, __, [list]) => ['ENDOFNAMES', list || '*'],
  },
  LIST: {
    ...query(1, () => ['LISTEND']),
    *rows(state, asker, [list]) {
      state.reply(asker, 'LISTSTART', 'Channel');
      for (const channel of channelsIn(state, list)) {
        const { name, flags, topic = '' } = channel;
        const count = visibleMembers(channel, asker).length;
        if (!isShared(name) && !isLocal(asker)) continue;
        if (!isHidden(channel, asker)) yield ['LIST', name, count, topic];
        else if (!flags.has('s')) yield ['LIST', 'Prv', count, ''];
      }
    },
  },
};
