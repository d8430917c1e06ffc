import { formatDate } from '../../dates.js';
import { MAX_MOTD_LINES } from '../../limits.js';
import { toWire } from '../../line.js';
import { matcher } from '../../names.js';
import { VERSION, type Ircd } from '../ircd.js';
import type { User } from '../registry.js';
import { query, type Handlers } from './command.js';

const ABOUT = 'RFC 1459, in a laboratory for small network worlds';

export function lusers(ircd: Ircd, user: User): void {
  const { registry, withMode, clientCount, links, peers } = ircd;
  const [invisible, servers] = [withMode.i.size, registry.servers.size];
  const visible = registry.users.size - invisible;
  const counts = [
    ['LUSEROP', withMode.o.size],
    ['LUSERUNKNOWN', peers.size - clientCount - links.size],
    ['LUSERCHANNELS', registry.channels.size],
  ] as const;
  ircd.reply(
    user,
    'LUSERCLIENT',
    `There are ${visible} users and ${invisible} invisible on ${servers} servers`,
  );
  for (const [name, count] of counts) if (count > 0) ircd.reply(user, name, String(count));
  ircd.reply(user, 'LUSERME', `I have ${clientCount} clients and ${links.size} servers`);
}

export function motd(ircd: Ircd, user: User): void {
  const text = ircd.settings.motd?.text;
  if (text === undefined) return ircd.reply(user, 'NOMOTD');
  ircd.reply(user, 'MOTDSTART', `- ${ircd.me.name} Message of the day - `);
  for (const each of text.trimEnd().split('\n', MAX_MOTD_LINES))
    ircd.reply(user, 'MOTD', `- ${toWire(each)}`);
  ircd.reply(user, 'ENDOFMOTD');
}

export const serverCommands: Handlers = {
  LUSERS: query(1, lusers),
  MOTD: query(0, motd),
  VERSION: query(0, ({ me }) => ['VERSION', `${VERSION}.0`, me.name, ABOUT]),
  TIME: query(0, ({ me, host }) => ['TIME', me.name, formatDate(host.unixMs())]),
  INFO: query(0, (ircd, user) => {
    ircd.reply(user, 'INFO', `${VERSION}: ${ABOUT}`);
    ircd.reply(user, 'INFO', `On line since ${formatDate(ircd.startedUnixMs)}`);
    return ['ENDOFINFO'];
  }),
  ADMIN: query(0, (ircd, user) => {
    const { me, settings } = ircd;
    if (!settings.admin) return ['NOADMININFO', me.name];
    ircd.reply(user, 'ADMINME', me.name);
    ircd.reply(user, 'ADMINLOC1', me.name);
    ircd.reply(user, 'ADMINLOC2', me.info);
    return ['ADMINEMAIL', toWire(settings.admin)];
  }),
  LINKS: {
    remote: true,
    serverAt: (params) => (params.length > 1 ? 0 : undefined),
    run(ircd, user, params) {
      const mask = params.at(-1) || '*';
      const matches = matcher(mask);
      for (const { name, uplink, hops, info } of ircd.registry.servers.values()) {
        if (matches(name)) ircd.reply(user, 'LINKS', name, uplink?.name ?? name, `${hops} ${info}`);
      }
      return ['ENDOFLINKS', mask];
    },
  },
};
