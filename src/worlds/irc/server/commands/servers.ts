import { toWire } from '../../codec/index.js';
import { formatDate, matcher, MAX_MOTD_LINES } from '../../rules/index.js';
import { VERSION, type ServerState, type User } from '../state.js';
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
};
