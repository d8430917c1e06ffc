import {
  MAX_BANS,
  MAX_CHANNEL_BYTES,
  MAX_JOINED,
  MAX_MODE_PARAMS,
  MAX_SERVERS,
  MAX_TARGETS,
  MAX_TEXT_BYTES,
  MAX_USERNAME_BYTES,
} from '../limits.js';
import { formatDate } from '../dates.js';
import { line, lineFrom, toWire } from '../line.js';
import { CHANNEL_FLAGS, USER_MODES } from '../modes.js';
import { isHostname, isNick, matcher } from '../names.js';
import { burst, serverIntroduction, userIntroduction } from './burst.js';
import { lusers, motd } from './commands/servers.js';
import { VERSION, type Ircd } from './ircd.js';
import { numeric, type Reply } from './numerics.js';
import { isPassword } from './passwords.js';
import type { Peer } from './peer.js';
import { addressOf, type Server, type User } from './registry.js';

/** What a connection has said of itself so far. */
export interface Claim {
  readonly password?: string;
  readonly nick?: string;
  readonly username?: string;
  readonly realname?: string;
}

/** Why `asker`, or a newcomer, cannot have a nickname. */
export function nickRefusal(
  { registry, settings }: Ircd,
  nick = '',
  asker?: User,
): Reply | undefined {
  if (!nick) return ['NONICKNAMEGIVEN'];
  if (!isNick(nick, settings.nickLength)) return ['ERRONEUSNICKNAME', nick];
  const owner = registry.user(nick);
  return owner && owner !== asker ? ['NICKNAMEINUSE', nick] : undefined;
}

/** A name that cannot be mistaken for another part of an address. */
export function usernameOf(given: string): string {
  return given.slice(0, MAX_USERNAME_BYTES).replace(/[\0- !@*?]/g, '_');
}

export function userRefusal({ settings }: Ircd, peer: Peer, claim: Claim): Reply | undefined {
  const { password, banned } = settings;
  if (password && !isPassword(claim.password, toWire(password.reveal()))) return ['PASSWDMISMATCH'];
  const isBanned = banned.some((mask) => matcher(toWire(mask))(`${claim.username}@${peer.host}`));
  return isBanned ? ['YOUREBANNEDCREEP'] : undefined;
}

/** This server has no capabilities, and says so. */
export function negotiate(
  { me }: Ircd,
  peer: Peer,
  [verb = '', wanted = '']: readonly string[],
): void {
  const [nick, asked] = [peer.user?.nick ?? '*', verb.toUpperCase()];
  if (asked === 'LS' || asked === 'LIST') peer.send(lineFrom(me.name, 'CAP', nick, asked, ''));
  else if (asked === 'REQ') peer.send(lineFrom(me.name, 'CAP', nick, 'NAK', wanted));
  else if (asked !== 'END') peer.send(numeric(me.name, nick, ['INVALIDCAPCMD', verb]));
}

export function addUser(ircd: Ircd, known: Omit<User, 'modes' | 'channels' | 'spokeMs'>): User {
  const user: User = {
    ...known,
    realname: known.realname.slice(0, MAX_TEXT_BYTES),
    modes: new Set(),
    channels: new Set(),
    spokeMs: ircd.host.clock.now(),
  };
  ircd.registry.addUser(user);
  for (const link of ircd.links) {
    if (link !== user.route) for (const each of userIntroduction(user)) link.send(each);
  }
  return user;
}

export function welcome(
  ircd: Ircd,
  peer: Peer,
  { nick = '', username = '', realname = '' }: Claim,
): void {
  const { me } = ircd;
  const user = addUser(ircd, {
    nick,
    username,
    realname,
    host: peer.host,
    server: me,
    route: peer,
  });
  peer.user = user;
  ircd.clientCount++;
  ircd.reply(user, 'WELCOME', `Welcome to the Internet Relay Network ${addressOf(user)}`);
  ircd.reply(user, 'YOURHOST', `Your host is ${me.name}, running version ${VERSION}`);
  ircd.reply(user, 'CREATED', `This server was created ${formatDate(ircd.startedUnixMs)}`);
  ircd.reply(user, 'MYINFO', me.name, VERSION, USER_MODES, `bklov${CHANNEL_FLAGS}`);
  ircd.reply(user, 'ISUPPORT', ...features(ircd));
  lusers(ircd, user);
  motd(ircd, user);
}

function features({ settings }: Ircd): string[] {
  const lists = ['JOIN', 'KICK', 'LIST', 'NAMES', 'NOTICE', 'PART', 'PRIVMSG', 'WHOIS'];
  return [
    'CASEMAPPING=rfc1459',
    `CHANLIMIT=#&:${MAX_JOINED}`,
    `CHANMODES=b,k,l,${CHANNEL_FLAGS}`,
    `CHANNELLEN=${MAX_CHANNEL_BYTES}`,
    'CHANTYPES=#&',
    `MAXLIST=b:${MAX_BANS}`,
    `MODES=${MAX_MODE_PARAMS}`,
    `NICKLEN=${settings.nickLength}`,
    'PREFIX=(ov)@+',
    `TARGMAX=${lists.map((command) => `${command}:${MAX_TARGETS}`).join(',')}`,
    `TOPICLEN=${MAX_TEXT_BYTES}`,
    `USERLEN=${MAX_USERNAME_BYTES}`,
  ];
}

/** Why a server of this name cannot be in the tree. */
export function treeRefusal({ registry }: Ircd, name: string): string | undefined {
  if (!isHostname(name)) return 'Bad server name';
  if (registry.servers.size >= MAX_SERVERS) return 'Too many servers';
  return registry.server(name) ? `Server ${name} already exists` : undefined;
}

export function linkRefusal(
  ircd: Ircd,
  password: string | undefined,
  [name = '']: readonly string[],
): string | undefined {
  const isListed = ircd.linkRules.some(({ mask }) => matcher(mask)(name));
  return isPassword(password, linkPassword(ircd)) && isListed
    ? treeRefusal(ircd, name)
    : 'Access denied';
}

function linkPassword({ settings }: Ircd): string {
  return toWire(settings.linkPassword?.reveal() ?? '');
}

export function greet(ircd: Ircd, peer: Peer): void {
  peer.send(line('PASS', linkPassword(ircd)));
  peer.send(line('SERVER', ircd.me.name, '1', ircd.me.info));
}

export function addServer(
  ircd: Ircd,
  uplink: Server,
  route: Peer,
  [name = '', , info = '']: readonly string[],
): Server {
  const server = {
    name,
    info: info.slice(0, MAX_TEXT_BYTES),
    hops: uplink.hops + 1,
    uplink,
    route,
  };
  ircd.registry.addServer(server);
  for (const link of ircd.links) if (link !== route) link.send(serverIntroduction(server, uplink));
  return server;
}

export function link(ircd: Ircd, peer: Peer, params: readonly string[]): void {
  const known = [...burst(ircd)];
  peer.server = addServer(ircd, ircd.me, peer, params);
  ircd.links.add(peer);
  if (!peer.connection.dialled) greet(ircd, peer);
  for (const each of known) peer.send(each);
  ircd.report(`Linked to ${peer.name}`);
}
