// RFC 1459, 4.1: a connection until it is a user or a link.
import { addServer, addUser, dismiss, introduce } from './changes.js';
import { lusers, motd } from './commands/servers.js';
import { bytesOf, fits, isNumeric, type Line } from './lines.js';
import type { Peer, ServerModel, User } from './model.js';

export function isNickname(name: string, maxBytes: number): boolean {
  return name.length <= maxBytes && /^[a-z[\]\\`^{}|_][a-z\d[\]\\`^{}|_-]*$/i.test(name);
}

export function mayJoinTree(model: ServerModel, name: string): boolean {
  const isHostname = /^(?=.*\.)(?:[a-z\d](?:[a-z\d-]*[a-z\d])?(?:\.|$))+$/i;
  return name.length <= 63 && isHostname.test(name) && !model.server(name);
}

/** 4.1.2. Says whether the nickname is to be had, and else owes the refusal. */
export function grantsNick(model: ServerModel, asker: Peer, nick = ''): boolean {
  if (/^[^a-z]|[_|]|.{10}/i.test(nick)) model.choose();
  if (!nick) model.reply(asker, '431');
  else if (!isNickname(nick, model.settings.nickLength)) model.reply(asker, '432', nick);
  else if ((model.user(nick) ?? asker.user) !== asker.user) model.reply(asker, '433', nick);
  else return true;
  return false;
}

/** The server has no capabilities. */
export function negotiate(
  model: ServerModel,
  peer: Peer,
  [verb = '', wanted = '']: readonly string[],
): void {
  const target = model.chosen(peer.user?.nick ?? '*');
  const answer = (word: string, text: string): void =>
    model.tell(peer, model.me, 'CAP', target, word, { text });
  if (/^(LS|LIST)$/i.test(verb)) return answer(verb, '');
  model.choose();
  if (/^REQ$/i.test(verb)) answer('NAK', wanted);
  else if (!/^END$/i.test(verb)) model.reply(peer, '410', verb);
}

export function greet(model: ServerModel, link: Peer): void {
  const { me, settings } = model;
  model.owe(link, {
    command: 'PASS',
    params: [{ text: bytesOf(settings.linkPassword?.reveal() ?? '') }],
  });
  model.owe(link, { command: 'SERVER', params: [me.name, '1', model.chosen({ text: me.info })] });
}

export function register(model: ServerModel, peer: Peer, { command, params }: Line): void {
  const { claims } = peer;
  const [first = ''] = params;
  const needs = { PASS: 1, USER: 4, SERVER: 3 }[command] ?? 0;
  if (peer.dialled && !/^(PASS|SERVER)$/.test(command)) {
    if (command === 'ERROR') dismiss(model, peer);
  } else if (params.length < needs) model.reply(peer, '461', command);
  else if (command === 'PASS') claims.password = first;
  else if (command === 'SERVER') link(model, peer, params);
  else if (command === 'QUIT') dismiss(model, peer);
  else if (command === 'PING') {
    model.choose();
    model.tell(peer, model.me, 'PONG', model.me.name, { text: first });
  } else if (command === 'NICK') {
    if (grantsNick(model, peer, first)) claims.nick = first;
  } else if (command === 'USER') Object.assign(claims, { username: first, realname: params[3] });
  else if (command === 'CAP') {
    negotiate(model, peer, params);
    if (/^(LS|REQ|END)$/i.test(first)) peer.isNegotiating = !/^END$/i.test(first);
  } else if (!isNumeric(command) && !/^(NOTICE|PONG|ERROR)$/.test(command))
    model.reply(peer, '451');
  if (model.peers.has(peer) && !peer.server && !peer.isNegotiating) admit(model, peer);
}

function admit(model: ServerModel, route: Peer): void {
  const { password, nick, username, realname = '' } = route.claims;
  if (!nick || !username) return;
  const { settings, me } = model;
  const isWrong = settings.password && password !== bytesOf(settings.password.reveal());
  const address = `${model.cut(username, 32).replace(/[\0- !@*?]/g, '_')}@${route.address}`;
  if (/\W/.test(username.replaceAll('-', ''))) model.choose();
  if (isWrong || settings.banned.some((mask) => fits(bytesOf(mask), address))) {
    model.choose();
    model.reply(route, isWrong ? '464' : '465');
    return dismiss(model, route);
  }
  if (!grantsNick(model, route, nick)) return void delete route.claims.nick;
  route.user = addUser(model, { nick, username, realname, host: route.address, server: me, route });
  welcome(model, route.user);
}

function welcome(model: ServerModel, user: User): void {
  const { me, settings } = model;
  model.reply(user, '001', model.chosen(/ \S+!\S+@\S+$/));
  model.reply(user, '002', /./);
  model.reply(user, '003', model.chosen(/ \d{4}-(0[1-9]|1[0-2])-[0-3]\d [0-2]\d:[0-5]\d:[0-5]\d /));
  model.reply(
    user,
    '004',
    ...[me.name, /./, 'iosw', 'bklovimnpst'].map((each) => model.chosen(each)),
  );
  model.mayReply(
    user,
    '005',
    ...`CASEMAPPING=rfc1459 CHANLIMIT=#&:10 CHANMODES=b,k,l,imnpst CHANNELLEN=200 CHANTYPES=#&
      MAXLIST=b:100 MODES=3 NICKLEN=${settings.nickLength} PREFIX=(ov)@+`.split(/\s+/),
    /^TARGMAX=([A-Z]+:10,){7}[A-Z]+:10$/,
    'TOPICLEN=250',
    'USERLEN=32',
  );
  lusers(model, user);
  motd(model, user);
}

/** 4.1.4: a server needs the password, a place in the list, and a name that is not yet in the tree. */
function link(model: ServerModel, peer: Peer, params: readonly string[]): void {
  const { linkPassword, links } = model.settings;
  const [name = ''] = params;
  const isListed = [...model.others, ...links.map(({ mask }) => mask)].some((mask) =>
    fits(mask, name),
  );
  const isKnown = linkPassword && peer.claims.password === bytesOf(linkPassword.reveal());
  if (!isKnown || !isListed || !mayJoinTree(model, name)) return dismiss(model, peer);
  peer.outbox.isLink = true;
  peer.server = addServer(model, model.me, peer, params);
  model.links.add(peer);
  if (!peer.dialled) greet(model, peer);
  burst(model, peer);
}

/** 8.6.1: a new link is told of all servers, users and channels, but of no topics. */
function burst(model: ServerModel, link: Peer): void {
  for (const { name, hops, info, uplink, route } of model.servers.values()) {
    if (uplink && route !== link)
      model.tell(link, uplink, 'SERVER', name, String(hops + 1), { text: info });
  }
  for (const user of model.users.values()) {
    introduce(model, link, user);
    for (const letter of user.modes) model.tell(link, user, 'MODE', user.nick, `+${letter}`);
    if (user.away)
      model.owe(link, {
        from: user.nick,
        command: 'AWAY',
        params: [{ text: user.away }],
        isChoice: true,
      });
  }
  for (const { name, members, modes, bans } of model.channels.values()) {
    if (!name.startsWith('#')) continue;
    const set = (letter: string, param: string): void =>
      model.tell(link, model.me, 'MODE', name, `+${letter}`, param);
    for (const [user, statuses] of members) {
      model.tell(link, user, 'JOIN', name);
      for (const status of statuses) set(status, user.nick);
    }
    for (const [letter, param] of modes) set(letter, param);
    for (const mask of bans) set('b', mask);
    model.saw('a burst brings a channel');
  }
}
