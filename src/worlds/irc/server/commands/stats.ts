import { formatClock, wholeDays } from '../../dates.js';
import { operatorsOf } from '../../settings.js';
import { VERSION, isLocal, type Ircd } from '../ircd.js';
import type { Reply } from '../numerics.js';
import type { Peer } from '../peer.js';
import type { User } from '../registry.js';
import { query, type Handlers } from './command.js';

/** There is one class of connections. */
const CLASS = '0';

/** Only operators see other people's connections. */
function peersFor({ peers }: Ircd, asker: User): Peer[] {
  return [...peers].filter(({ user, server }) => asker.modes.has('o') || server || user === asker);
}

function linkInfo({ host }: Ircd, { name, connection, sent, received, openedMs }: Peer): Reply {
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

function stats(ircd: Ircd, asker: User, letter: string): Reply[] {
  const { settings } = ircd;
  const rules = settings.linkPassword ? ircd.linkRules : [];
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
      return peersFor(ircd, asker).map((peer) => linkInfo(ircd, peer));
    case 'm':
      return [...ircd.usage].map(([command, count]) => ['STATSCOMMANDS', command, String(count)]);
    case 'o':
      return operatorsOf(settings).map(({ name }) => [
        'STATSOLINE',
        'O',
        '*',
        '*',
        isOperator ? name : '*',
      ]);
    case 'u': {
      const upMs = ircd.host.unixMs() - ircd.startedUnixMs;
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

function trace({ registry, me }: Ircd, peer: Peer): Reply {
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
  STATS: query(1, (ircd, user, [word = '*']) => {
    ircd.replyRows(user, 'STATS', stats(ircd, user, word.charAt(0).toLowerCase()));
    return ['ENDOFSTATS', word.charAt(0)];
  }),
  TRACE: query(0, (ircd, user, [target = '']) => {
    const named = ircd.registry.user(target);
    const peers = named && isLocal(named) ? [named.route] : peersFor(ircd, user);
    ircd.replyRows(
      user,
      'TRACE',
      peers.map((peer) => trace(ircd, peer)),
    );
    return ['TRACEEND', ircd.me.name, VERSION];
  }),
};
