import { markOf } from '../../modes.js';
import { fold, hasWildcard, matcher } from '../../names.js';
import { formatDate } from '../../dates.js';
import { setAway } from '../changes.js';
import { isLocal, type Ircd } from '../ircd.js';
import type { Reply } from '../numerics.js';
import type { Channel, User } from '../registry.js';
import { forEachIn, packed, query, type Handlers } from './command.js';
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
  { registry }: Ircd,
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

function* whois(ircd: Ircd, asker: User, user: User): Generator<Reply> {
  const { nick, username, host, realname, server, away } = user;
  const channels = [...user.channels]
    .filter((channel) => !isHidden(channel, asker))
    .map(({ members, name }) => markOf(members.get(user)) + name);
  yield ['WHOISUSER', nick, username, host, '*', realname];
  for (const text of packed(channels, roomBeside(ircd, asker, nick)))
    yield ['WHOISCHANNELS', nick, text];
  yield ['WHOISSERVER', nick, server.name, server.info];
  if (away) yield ['AWAY', nick, away];
  if (user.modes.has('o')) yield ['WHOISOPERATOR', nick];
  if (isLocal(user))
    yield ['WHOISIDLE', nick, String(Math.floor((ircd.host.clock.now() - user.spokeMs) / 1000))];
}

function usersLike({ registry }: Ircd, asker: User, mask: string): User[] {
  if (!hasWildcard(mask)) return [registry.user(mask) ?? []].flat();
  const matches = matcher(mask);
  return [...registry.users.values()].filter(
    (user) => isVisible(user, asker) && matches(user.nick),
  );
}

function whowas({ registry, host }: Ircd, nick: string, count: number): Reply[] {
  const key = fold(nick);
  const found = registry.history.filter((past) => past.key === key).reverse();
  if (found.length === 0) return [['WASNOSUCHNICK', nick]];
  return found.slice(0, count > 0 ? count : undefined).flatMap((past): Reply[] => [
    ['WHOWASUSER', past.nick, past.username, past.host, '*', past.realname],
    [
      'WHOISSERVER',
      past.nick,
      past.server,
      formatDate(host.unixMs() - host.clock.now() + past.atMs),
    ],
  ]);
}

/** Some clients put the whole list in one trailing parameter. */
function usersIn({ registry }: Ircd, params: readonly string[], limit?: number): User[] {
  return params
    .join(' ')
    .split(' ', limit)
    .flatMap((nick) => registry.user(nick) ?? []);
}

export const userCommands: Handlers = {
  WHO: {
    run(ircd, user, [name, flag]) {
      ircd.replyRows(user, 'WHO', who(ircd, user, name || '*', flag === 'o'));
      return ['ENDOFWHO', name || '*'];
    },
  },
  WHOIS: {
    remote: true,
    serverAt: (params) => (params.length > 1 ? 0 : undefined),
    run(ircd, user, [first, list = first]) {
      if (!list) return ['NONICKNAMEGIVEN'];
      forEachIn(ircd, user, list, (mask) => {
        const found = usersLike(ircd, user, mask);
        for (const each of found.slice(0, MAX_WHOIS_MATCHES))
          ircd.replyRows(user, 'WHOIS', whois(ircd, user, each));
        if (found.length > MAX_WHOIS_MATCHES) return ['TOOMANYMATCHES', 'WHOIS'];
        if (found.length === 0) return ['NOSUCHNICK', mask];
      });
      return ['ENDOFWHOIS', list];
    },
  },
  WHOWAS: query(2, (ircd, user, [nick, count]) => {
    ircd.replyRows(
      user,
      'WHOWAS',
      nick ? whowas(ircd, nick, Number(count)) : [['NONICKNAMEGIVEN']],
    );
    return ['ENDOFWHOWAS', nick || '*'];
  }),
  AWAY: {
    run(ircd, user, [text]) {
      setAway(ircd, user, text);
      return [user.away ? 'NOWAWAY' : 'UNAWAY'];
    },
  },
  USERHOST: {
    needs: 1,
    run(ircd, _, params) {
      const entry = (user: User): string =>
        `${user.nick}${starOf(user)}=${user.away ? '-' : '+'}${user.username}@${user.host}`;
      return ['USERHOST', usersIn(ircd, params, MAX_USERHOSTS).map(entry).join(' ')];
    },
  },
  ISON: {
    needs: 1,
    run(ircd, user, params) {
      const nicks = usersIn(ircd, params).map(({ nick }) => nick);
      return ['ISON', packed(nicks, roomBeside(ircd, user))[0] ?? ''];
    },
  },
  SUMMON: query(1, () => ['SUMMONDISABLED']),
  USERS: query(0, () => ['USERSDISABLED']),
};
