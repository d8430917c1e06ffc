import { toWire } from '../../codec/index.js';
import { formatClock, formatDate, matcher, MAX_MOTD_LINES, wholeDays } from '../../rules/index.js';
import { operatorsOf } from '../../settings.js';
import { isLocal, VERSION, type Peer, type Reply, type ServerState, type User } from '../state.js';
import { query, type Handlers } from './handler.js';

const ABOUT = 'RFC 1459, in a laboratory for small network worlds';

export function lusers(state: ServerState, user: User): void {
  const { users, servers, channels, withMode, clientCount, links, peers } = state;
  const all = `${users.size - withMode.i.size} users and ${withMode.i.size} invisible`;
  const counts = [
    ['LUSEROP', withMode.o.size],
    ['LUSERUNKNOWN', peers.size - clientCount - links.size],
    ['LUSERCHANNELS', channels.size],
  ] as const;
  state.reply(user, 'LUSERCLIENT', `There are ${all} on ${servers.size} servers`);
  for (const [name, count] of counts) if (count > 0) state.reply(user, name, count);
  state.reply(user, 'LUSERME', `I have ${clientCount} clients and ${links.size} servers`);
}

export function motd(state: ServerState, user: User): void {
  const text = state.settings.motd?.text;
  if (text === undefined) return state.reply(user, 'NOMOTD');
  state.reply(user, 'MOTDSTART', `- ${state.me.name} Message of the day - `);
  for (const each of text.trimEnd().split('\n', MAX_MOTD_LINES))
    state.reply(user, 'MOTD', `- ${toWire(each)}`);
  state.reply(user, 'ENDOFMOTD');
}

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

export const serverCommands: Handlers = {
  LUSERS: query(1, lusers),
  MOTD: query(0, motd),
  VERSION: query(0, ({ me }) => ['VERSION', `${VERSION}.0`, me.name, ABOUT]),
  TIME: query(0, ({ me, host }) => ['TIME', me.name, formatDate(host.unixMs())]),
  INFO: query(0, (state, user) => {
    state.reply(user, 'INFO', `${VERSION}: ${ABOUT}`);
    state.reply(user, 'INFO', `On line since ${formatDate(state.startedUnixMs)}`);
    return ['ENDOFINFO'];
  }),
  ADMIN: query(0, (state, user) => {
    const { me, settings } = state;
    if (!settings.admin) return ['NOADMININFO', me.name];
    state.reply(user, 'ADMINME', me.name);
    state.reply(user, 'ADMINLOC1', me.name);
    state.reply(user, 'ADMINLOC2', me.info);
    return ['ADMINEMAIL', toWire(settings.admin)];
  }),
  LINKS: {
    remote: true,
    serverAt: (params) => (params.length > 1 ? 0 : undefined),
    run(state, user, params) {
      const mask = params.at(-1) || '*';
      const matches = matcher(mask);
      for (const { name, uplink, hops, info } of state.servers.values()) {
        if (matches(name))
          state.reply(user, 'LINKS', name, uplink?.name ?? name, `${hops} ${info}`);
      }
      return ['ENDOFLINKS', mask];
    },
  },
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
