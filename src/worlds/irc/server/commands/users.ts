import type { Params } from '../../codec/index.js';
import { formatDate, hasWildcard, markOf, matcher } from '../../rules/index.js';
import { setAway } from '../changes.js';
import { isLocal, type Reply, type ServerState, type User } from '../state.js';
import { forEachIn, query, type Handlers } from './handler.js';
import { isHidden, isVisible, packed, visibleMembers } from './lists.js';

const MAX_USERHOSTS = 5;
/** The users that one mask in a WHOIS may stand for. */
const MAX_WHOIS_MATCHES = 20;

const starOf = ({ modes }: User): string => (modes.has('o') ? '*' : '');

function* whois(state: ServerState, asker: User, user: User): Generator<Reply> {
  const { nick, username, host, realname, server, away } = user;
  const channels = [...user.channels]
    .filter((channel) => !isHidden(channel, asker))
    .map(({ members, name }) => markOf(members.get(user)) + name);
  yield ['WHOISUSER', nick, username, host, '*', realname];
  yield* packed(state, asker, ['WHOISCHANNELS', nick], channels);
  yield ['WHOISSERVER', nick, server.name, server.info];
  if (away) yield ['AWAY', nick, away];
  if (user.modes.has('o')) yield ['WHOISOPERATOR', nick];
  if (isLocal(user)) yield ['WHOISIDLE', nick, state.secondsSince(user.spokeMs), user.signOn];
}

function usersLike(state: ServerState, asker: User, mask: string): User[] {
  if (!hasWildcard(mask)) return [state.user(mask) ?? []].flat();
  const matches = matcher(mask);
  return [...state.users.values()].filter((user) => isVisible(user, asker) && matches(user.nick));
}

/** Some clients put the whole list in one trailing parameter. */
function usersIn(state: ServerState, params: Params, limit?: number): User[] {
  const nicks = params.join(' ').split(' ', limit);
  return nicks.flatMap((nick) => state.user(nick) ?? []);
}

export const userCommands: Handlers = {
  WHO: {
    *rows(state, asker, [name = '', flag]) {
      const [channel, named] = [state.channel(name), state.user(name)];
      const matches = matcher(name === '0' ? '*' : name || '*');
      for (const user of channel ? visibleMembers(channel, asker) : state.users.values()) {
        const { nick, username, host, server, away, realname } = user;
        const isMatch = () =>
          isVisible(user, asker) && [nick, host, server.name, realname].some(matches);
        if (flag === 'o' && !user.modes.has('o')) continue;
        if (!channel && user !== named && !isMatch()) continue;
        const flags = (away ? 'G' : 'H') + starOf(user) + markOf(channel?.members.get(user));
        const text = `${server.hops} ${realname}`;
        yield ['WHOREPLY', channel?.name ?? '*', username, host, server.name, nick, flags, text];
      }
    },
    run: (_, __, [name]) => ['ENDOFWHO', name || '*'],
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
  WHOWAS: {
    ...query(2, (_, __, [nick]) => ['ENDOFWHOWAS', nick || '*']),
    *rows({ history, host }, _, [nick = '', digits]) {
      const [found, count] = [history.of(nick), Number(digits)];
      if (found.length === 0) yield nick ? ['WASNOSUCHNICK', nick] : ['NONICKNAMEGIVEN'];
      for (const entry of found.slice(0, count > 0 ? count : undefined)) {
        const date = formatDate(host.unixMs() - host.clock.now() + entry.atMs);
        yield ['WHOWASUSER', entry.nick, entry.username, entry.host, '*', entry.realname];
        yield ['WHOISSERVER', entry.nick, entry.server, date];
      }
    },
  },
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
      return packed(state, user, ['ISON'], nicks)[0] ?? ['ISON', ''];
    },
  },
  SUMMON: query(1, () => ['SUMMONDISABLED']),
  USERS: query(0, () => ['USERSDISABLED']),
};
