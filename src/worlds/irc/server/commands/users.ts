import { formatDate, markOf, fold, hasWildcard, matcher } from '../../rules/index.js';
import { setAway } from '../changes.js';
import type { Reply } from '../numerics.js';
import type { Channel, User } from '../records.js';
import { isLocal, type ServerState } from '../state.js';
import { forEachIn, packed, query, type Handlers } from './handler.js';
import { isHidden, isVisible, roomBeside, visibleMembers } from './lists.js';

const MAX_USERHOSTS = 5;
/** The users that one mask in a WHOIS may stand for. */
const MAX_WHOIS_MATCHES = 20;

const starOf = ({ modes }: User): string => (modes.has('o') ? '*' : '');

function whoRow(user: User, channel: Channel | undefined): Reply {
  const { nick, username, host, server, away, realname } = user;
  const flags = (away ? 'G' : 'H') + starOf(user) + markOf(channel?.members.get(user));
  return [
    'WHOREPLY',
    channel?.name ?? '*',
    username,
    host,
    server.name,
    nick,
    flags,
    `${server.hops} ${realname}`,
  ];
}

function* who(
  { registry }: ServerState,
  asker: User,
  name: string,
  onlyOperators: boolean,
): Generator<Reply> {
  const channel = registry.channel(name);
  const matches = matcher(name === '0' ? '*' : name);
  const named = registry.user(name);
  const isMatch = (user: User): boolean =>
    user === named ||
    (isVisible(user, asker) &&
      [user.nick, user.host, user.server.name, user.realname].some(matches));
  for (const user of channel ? visibleMembers(channel, asker) : registry.users.values()) {
    if ((!onlyOperators || user.modes.has('o')) && (channel || isMatch(user)))
      yield whoRow(user, channel);
  }
}

function* whois(state: ServerState, asker: User, user: User): Generator<Reply> {
  const { nick, username, host, realname, server, away } = user;
  const channels = [...user.channels]
    .filter((channel) => !isHidden(channel, asker))
    .map(({ members, name }) => markOf(members.get(user)) + name);
  yield ['WHOISUSER', nick, username, host, '*', realname];
  for (const text of packed(channels, roomBeside(state, asker, nick)))
    yield ['WHOISCHANNELS', nick, text];
  yield ['WHOISSERVER', nick, server.name, server.info];
  if (away) yield ['AWAY', nick, away];
  if (user.modes.has('o')) yield ['WHOISOPERATOR', nick];
  if (isLocal(user))
    yield ['WHOISIDLE', nick, String(Math.floor((state.host.clock.now() - user.spokeMs) / 1000))];
}

function usersLike({ registry }: ServerState, asker: User, mask: string): User[] {
  if (!hasWildcard(mask)) return [registry.user(mask) ?? []].flat();
  const matches = matcher(mask);
  return [...registry.users.values()].filter(
    (user) => isVisible(user, asker) && matches(user.nick),
  );
}

function whowas({ registry, host }: ServerState, nick: string, count: number): Reply[] {
  const key = fold(nick);
  const found = registry.history.filter((entry) => entry.key === key).reverse();
  if (found.length === 0) return [['WASNOSUCHNICK', nick]];
  return found.slice(0, count > 0 ? count : undefined).flatMap((entry): Reply[] => [
    ['WHOWASUSER', entry.nick, entry.username, entry.host, '*', entry.realname],
    [
      'WHOISSERVER',
      entry.nick,
      entry.server,
      formatDate(host.unixMs() - host.clock.now() + entry.atMs),
    ],
  ]);
}

/** Some clients put the whole list in one trailing parameter. */
function usersIn({ registry }: ServerState, params: readonly string[], limit?: number): User[] {
  return params
    .join(' ')
    .split(' ', limit)
    .flatMap((nick) => registry.user(nick) ?? []);
}

export const userCommands: Handlers = {
  WHO: {
    run(state, user, [name, flag]) {
      state.replyRows(user, 'WHO', who(state, user, name || '*', flag === 'o'));
      return ['ENDOFWHO', name || '*'];
    },
  },
  WHOIS: {
    remote: true,
    serverAt: (params) => (params.length > 1 ? 0 : undefined),
    run(state, user, [first, list = first]) {
      if (!list) return ['NONICKNAMEGIVEN'];
      forEachIn(state, user, list, (mask) => {
        const found = usersLike(state, user, mask);
        for (const each of found.slice(0, MAX_WHOIS_MATCHES))
          state.replyRows(user, 'WHOIS', whois(state, user, each));
        if (found.length > MAX_WHOIS_MATCHES) return ['TOOMANYMATCHES', 'WHOIS'];
        if (found.length === 0) return ['NOSUCHNICK', mask];
      });
      return ['ENDOFWHOIS', list];
    },
  },
  WHOWAS: query(2, (state, user, [nick, count]) => {
    state.replyRows(
      user,
      'WHOWAS',
      nick ? whowas(state, nick, Number(count)) : [['NONICKNAMEGIVEN']],
    );
    return ['ENDOFWHOWAS', nick || '*'];
  }),
  AWAY: {
    run(state, user, [text]) {
      setAway(state, user, text);
      return [user.away ? 'NOWAWAY' : 'UNAWAY'];
    },
  },
  USERHOST: {
    needs: 1,
    run(state, _, params) {
      const entry = (user: User): string =>
        `${user.nick}${starOf(user)}=${user.away ? '-' : '+'}${user.username}@${user.host}`;
      return ['USERHOST', usersIn(state, params, MAX_USERHOSTS).map(entry).join(' ')];
    },
  },
  ISON: {
    needs: 1,
    run(state, user, params) {
      const nicks = usersIn(state, params).map(({ nick }) => nick);
      return ['ISON', packed(nicks, roomBeside(state, user))[0] ?? ''];
    },
  },
  SUMMON: query(1, () => ['SUMMONDISABLED']),
  USERS: query(0, () => ['USERSDISABLED']),
};
