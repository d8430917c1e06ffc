import { formatClock, wholeDays } from '../../rules/index.js';
import { operatorsOf } from '../../settings.js';
import { isLocal, VERSION, type Peer, type Reply, type ServerState, type User } from '../state.js';
import { query, type Handlers } from './handler.js';

/** There is one class of connections. */
const CLASS = 0;

/** Only operators see other people's connections. */
function peersFor({ peers }: ServerState, asker: User): Peer[] {
  return [...peers].filter(({ user, server }) => asker.modes.has('o') || server || user === asker);
}

function stats(state: ServerState, asker: User, letter: string): Reply[] {
  const { settings, host } = state;
  const rules = settings.linkPassword ? state.linkRules : [];
  const forOperators = (text = '*'): string => (asker.modes.has('o') ? text : '*');
  switch (letter) {
    case 'c':
      return rules.flatMap(({ mask, address }): Reply[] => [
        ['STATSCLINE', 'C', forOperators(address?.host), '*', mask, address?.port ?? 0, CLASS],
        ['STATSNLINE', 'N', forOperators(address?.host), '*', mask, address?.port ?? 0, CLASS],
      ]);
    case 'h':
      return rules.map(({ mask }) => ['STATSHLINE', 'H', '*', '*', mask]);
    case 'i':
      return [['STATSILINE', 'I', '*', '*', '*', 0, CLASS]];
    case 'k':
      return settings.banned.map((mask) => {
        const [username = '*', address = '*'] = mask.split('@');
        return ['STATSKLINE', 'K', address, '*', username, 0, CLASS];
      });
    case 'l':
      return peersFor(state, asker).map(({ name, connection, sent, received, openedMs }) => {
        const counts = [sent.lines, sent.bytes, received.lines, received.bytes];
        return [
          'STATSLINKINFO',
          name,
          connection.queuedBytes,
          ...counts,
          state.secondsSince(openedMs),
        ];
      });
    case 'm':
      return [...state.usage].map((usage) => ['STATSCOMMANDS', ...usage]);
    case 'o':
      return operatorsOf(settings).map(({ name }) => [
        'STATSOLINE',
        'O',
        '*',
        '*',
        forOperators(name),
      ]);
    case 'u': {
      const upMs = host.unixMs() - state.startedUnixMs;
      const time = formatClock(upMs).replace(/^0/, '');
      return [['STATSUPTIME', `Server Up ${wholeDays(upMs)} days ${time}`]];
    }
    case 'y': {
      const { ping, reconnect, sendQueue } = settings;
      return [['STATSYLINE', 'Y', CLASS, ping / 1000, reconnect / 1000, sendQueue]];
    }
    default:
      return [];
  }
}

function trace({ servers, users, me }: ServerState, peer: Peer): Reply {
  const { user, server, name } = peer;
  if (user?.modes.has('o')) return ['TRACEOPERATOR', 'Oper', CLASS, name];
  if (user) return ['TRACEUSER', 'User', CLASS, name];
  if (!server) return ['TRACEUNKNOWN', '????', CLASS, name];
  const [s, c] = [servers, users].map(
    (all) => [...all.values()].filter(({ route }) => route === peer).length,
  );
  return ['TRACESERVER', 'Serv', CLASS, `${s}S`, `${c}C`, name, `*!*@${me.name}`];
}

export const statsCommands: Handlers = {
  STATS: {
    ...query(1, (_, __, [word = '*']) => ['ENDOFSTATS', word.charAt(0)]),
    rows: (state, user, [word = '*']) => stats(state, user, word.charAt(0).toLowerCase()),
  },
  TRACE: {
    ...query(0, ({ me }) => ['TRACEEND', me.name, VERSION]),
    rows(state, user, [target = '']) {
      const named = state.user(target);
      const peers = named && isLocal(named) ? [named.route] : peersFor(state, user);
      return peers.map((peer) => trace(state, peer));
    },
  },
};
