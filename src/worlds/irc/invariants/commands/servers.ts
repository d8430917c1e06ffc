// RFC 1459, 4.3, 5.4 and 5.5, and the two queries that 8.5 makes part of the welcome.
import { bytesOf, fits } from '../lines.js';
import { isLocal, type Peer, type ServerModel, type User } from '../model.js';
import type { Rule, Rules } from './rule.js';

/** A text in any words, with these figures. */
const withFigures = (...figures: number[]): RegExp =>
  new RegExp(`^\\D*${figures.join('\\D+')}\\D*$`);

export function lusers(model: ServerModel, user: User): void {
  if (!model.isStrict) return;
  const { users, servers, channels, peers, links } = model;
  let [invisible, operators, clients] = [0, 0, 0];
  for (const each of users.values()) {
    if (each.modes.has('i')) invisible++;
    if (each.modes.has('o')) operators++;
    if (isLocal(each)) clients++;
  }
  model.reply(user, '251', withFigures(users.size - invisible, invisible, servers.size));
  const counts = { 252: operators, 253: peers.size - clients - links.size, 254: channels.size };
  for (const [code, count] of Object.entries(counts))
    if (count > 0) model.reply(user, code, String(count));
  model.reply(user, '255', withFigures(clients, links.size));
}

export function motd(model: ServerModel, user: User): void {
  const text = model.settings.motd?.text;
  if (text === undefined) return model.mayReply(user, '422');
  model.mayReply(user, '375', /^- \S+ /);
  for (const line of text.trimEnd().split('\n', 200))
    model.mayReply(user, '372', { text: `- ${bytesOf(line).replace(/[\0\r]/g, '?')}` });
  model.mayReply(user, '376');
}

/** Only operators see other users' connections. */
function peersFor({ peers }: ServerModel, asker: User): Peer[] {
  return [...peers].filter(({ user, server }) => asker.modes.has('o') || server || user === asker);
}

const nameOfPeer = ({ user, server, address }: Peer): string =>
  user?.nick ?? server?.name ?? address;

function stats(model: ServerModel, asker: User, letter: string): void {
  const { settings, others } = model;
  const row = model.mayReply.bind(model, asker);
  const secret = (value: string | RegExp) => (asker.modes.has('o') ? value : '*');
  const masks = settings.linkPassword ? [...others, ...settings.links.map(({ mask }) => mask)] : [];
  for (const mask of masks) {
    if (letter === 'h') row('244', 'H', '*', '*', mask);
    if (letter !== 'c') continue;
    row('213', 'C', secret(/./), '*', mask, /^\d+$/, '0');
    row('214', 'N', secret(/./), '*', mask, /^\d+$/, '0');
  }
  if (letter === 'i') row('215', 'I', '*', '*', '*', '0', '0');
  if (letter === 'u') row('242', /^Server Up \d+ days \d\d?:[0-5]\d:[0-5]\d$/);
  if (letter === 'y')
    row(
      '218',
      'Y',
      '0',
      ...[settings.ping / 1000, settings.reconnect / 1000, settings.sendQueue].map(String),
    );
  for (const mask of letter === 'k' ? settings.banned : []) {
    const [username, host = '*'] = mask.split('@');
    row('216', 'K', host, '*', username);
  }
  for (const account of letter === 'o' ? (settings.operators?.reveal().match(/\S+/g) ?? []) : [])
    row('243', 'O', '*', '*', secret(bytesOf(account).replace(/:.*/, '')));
  for (const peer of letter === 'l' ? peersFor(model, asker) : [])
    row('211', nameOfPeer(peer), ...Array.from({ length: 6 }, () => /^\d+$/));
  for (const [command, count] of letter === 'm' ? model.usage : [])
    row('212', command, String(count));
}

function trace(model: ServerModel, asker: User, peer: Peer): void {
  const [name, row] = [nameOfPeer(peer), model.mayReply.bind(model, asker)];
  const behind = (all: Iterable<{ route?: Peer }>): number =>
    [...all].filter(({ route }) => route === peer).length;
  if (peer.server)
    row(
      '206',
      'Serv',
      '0',
      `${behind(model.servers.values())}S`,
      `${behind(model.users.values())}C`,
      name,
    );
  else if (!peer.user) row('203', '????', '0', name);
  else if (peer.user.modes.has('o')) row('204', 'Oper', '0', name);
  else row('205', 'User', '0', name);
}

const query = (at: number, apply: Rule['apply']): Rule => ({ serverAt: () => at, apply });

export const SERVER_RULES: Rules = {
  LUSERS: query(1, lusers),
  MOTD: query(0, (model, user) => {
    model.choose();
    motd(model, user);
  }),
  VERSION: query(0, (model, user) => model.reply(user, '351', /./, model.chosen(model.me.name))),
  TIME: query(0, (model, user) => model.reply(user, '391', model.chosen(model.me.name), /\d/)),
  SUMMON: query(1, (model, user) => model.reply(user, '445')),
  USERS: query(0, (model, user) => model.reply(user, '446')),
  INFO: query(0, (model, user) => {
    model.reply(user, '371', /./);
    model.mayReply(user, '371', /\d:\d\d/);
    model.reply(user, '374');
  }),
  ADMIN: query(0, (model, user) => {
    const { me, settings } = model;
    model.choose();
    if (!settings.admin) return model.reply(user, '423', me.name);
    model.reply(user, '256', me.name);
    model.reply(user, '257');
    model.reply(user, '258');
    model.reply(user, '259', { text: bytesOf(settings.admin) });
  }),
  LINKS: {
    serverAt: (count) => (count > 1 ? 0 : -1),
    apply(model, user, params) {
      const mask = params.at(-1) || '*';
      model.choose();
      for (const { name, uplink, hops, info } of model.servers.values()) {
        if (fits(mask, name))
          model.reply(user, '364', name, uplink?.name ?? name, { text: `${hops} ${info}` });
      }
      model.reply(user, '365', mask);
    },
  },
  STATS: query(1, (model, user, [word = '*']) => {
    model.choose();
    stats(model, user, word.charAt(0).toLowerCase());
    model.reply(user, '219', word.charAt(0));
  }),
  TRACE: query(0, (model, asker, [target = '']) => {
    const named = model.user(target);
    for (const peer of named && isLocal(named) ? [named.route] : peersFor(model, asker))
      trace(model, asker, peer);
    model.mayReply(asker, '262', model.me.name);
  }),
};
