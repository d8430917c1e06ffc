import { formatClock, wholeDays } from '../../rules/index.js';
import { operatorsOf } from '../../settings.js';
import type { Reply } from '../numerics.js';
import type { Peer, User } from '../records.js';
import { isLocal, VERSION, type ServerState } from '../state.js';
import { query, type Handlers } from './handler.js';

/** There is one class of connections. */
const CLASS = '0';

/** Only operators see other people's connections. */
function peersFor({ peers }: ServerState, asker: User): Peer[] {
  return [...peers].filter(({ user, server }) => asker.modes.has('o') || server || user === asker);
}

function linkInfo(
  { host }: ServerState,
  { name, connection, sent, received, openedMs }: Peer,
): Reply {
  const seconds = Math.floor((host.clock.now() - openedMs) / 1000);
  const figures = [
    connection.queuedBytes,
    sent.lines,
    sent.bytes,
    received.lines,
    received.bytes,
    seconds,
  ];
  return ['STATSLINKINFO', name, ...figures.map(String)];
}

function stats(state: ServerState, asker: User, letter: string): Reply[] {
  const { settings } = state;
  const rules = settings.linkPassword ? state.linkRules : [];
  const isOperator = asker.modes.has('o');
  switch (letter) {
    case 'c':
      return rules.flatMap(({ mask, address }): Reply[] => {
        const rest = [
          (isOperator && address?.host) || '*',
          '*',
          mask,
          String(address?.port ?? 0),
          CLASS,
        ];
        return [
          ['STATSCLINE', 'C', ...rest],
          ['STATSNLINE', 'N', ...rest],
        ];
      });
    case 'h':
      return rules.map(({ mask }) => ['STATSHLINE', 'H', '*', '*', mask]);
    case 'i':
      return [['STATSILINE', 'I', '*', '*', '*', '0', CLASS]];
    case 'k':
      return settings.banned.map((mask) => {
        const [username = '*', host = '*'] = mask.split('@');
        return ['STATSKLINE', 'K', host, '*', username, '0', CLASS];
      });
    case 'l':
      return peersFor(state, asker).map((peer) => linkInfo(state, peer));
    case 'm':
      return [...state.usage].map(([command, count]) => ['STATSCOMMANDS', command, String(count)]);
    case 'o':
      return operatorsOf(settings).map(({ name }) => [
        'STATSOLINE',
        'O',
        '*',
        '*',
        isOperator ? name : '*',
      ]);
    case 'u': {
      const upMs = state.host.unixMs() - state.startedUnixMs;
      return [
        ['STATSUPTIME', `Server Up ${wholeDays(upMs)} days ${formatClock(upMs).replace(/^0/, '')}`],
      ];
    }
    case 'y': {
      const figures = [settings.ping / 1000, settings.reconnect / 1000, settings.sendQueue];
      return [['STATSYLINE', 'Y', CLASS, ...figures.map(String)]];
    }
    default:
      return [];
  }
}

function trace({ registry, me }: ServerState, peer: Peer): Reply {
  const { user, server, name } = peer;
  if (user?.modes.has('o')) return ['TRACEOPERATOR', 'Oper', CLASS, name];
  if (user) return ['TRACEUSER', 'User', CLASS, name];
  if (!server) return ['TRACEUNKNOWN', '????', CLASS, name];
  const behind = (all: Iterable<{ route?: Peer }>): number =>
    [...all].filter(({ route }) => route === peer).length;
  const counts = [`${behind(registry.servers.values())}S`, `${behind(registry.users.values())}C`];
  return ['TRACESERVER', 'Serv', CLASS, ...counts, name, `*!*@${me.name}`];
}

export const statsCommands: Handlers = {
  STATS: query(1, (state, user, [word = '*']) => {
    state.replyRows(user, 'STATS', stats(state, user, word.charAt(0).toLowerCase()));
    return ['ENDOFSTATS', word.charAt(0)];
  }),
  TRACE: query(0, (state, user, [target = '']) => {
    const named = state.registry.user(target);
    const peers = named && isLocal(named) ? [named.route] : peersFor(state, user);
    state.replyRows(
      user,
      'TRACE',
      peers.map((peer) => trace(state, peer)),
    );
    return ['TRACEEND', state.me.name, VERSION];
  }),
};
