import { createHash, timingSafeEqual } from 'node:crypto';
import { cutOctets } from '../../engines/console/text.js';
import { line, toWire, type IrcLine, type Params } from '../codec/index.js';
import {
  CHANNEL_FLAGS,
  formatDate,
  isHostname,
  isNick,
  matcher,
  MAX_BANS,
  MAX_CHANNEL_BYTES,
  MAX_JOINED,
  MAX_MODE_PARAMS,
  MAX_SERVERS,
  MAX_TARGETS,
  MAX_TEXT_BYTES,
  MAX_USERNAME_BYTES,
  USER_MODES,
} from '../rules/index.js';
import { burst, serverIntroduction, userIntroduction } from './burst.js';
import { lusers, motd } from './commands/servers.js';
import {
  addressOf,
  forServers,
  VERSION,
  type Peer,
  type Reply,
  type Server,
  type ServerState,
  type User,
} from './state.js';

/** What a connection has said of itself so far. */
export interface Credentials {
  readonly password?: string;
  readonly nick: string;
  readonly username: string;
  readonly realname: string;
}

/** Why `asker`, or a newcomer, cannot have a nickname. */
export function nickRefusal(state: ServerState, nick = '', asker?: User): Reply | undefined {
  if (!nick) return ['NONICKNAMEGIVEN'];
  if (!isNick(nick, state.settings.nickLength)) return ['ERRONEUSNICKNAME', nick];
  const owner = state.user(nick);
  return owner && owner !== asker ? ['NICKNAMEINUSE', nick] : undefined;
}

/** Somebody wants this nickname. If its holder has died unheard, it is free for the next try. */
export function probeHolder(state: ServerState, nick = ''): void {
  state.user(nick)?.route.connection.probePeer();
}

/** A name that cannot be mistaken for another part of an address. */
export function usernameOf(given: string): string {
  return cutOctets(given, MAX_USERNAME_BYTES).replace(/[\0- !@*?]/g, '_');
}

export function userRefusal(
  { settings }: ServerState,
  host: string,
  credentials: Credentials,
): Reply | undefined {
  const { password, banned } = settings;
  if (password && !isPassword(credentials.password, toWire(password.reveal())))
    return ['PASSWDMISMATCH'];
  const isBanned = banned.some((mask) => matcher(toWire(mask))(`${credentials.username}@${host}`));
  return isBanned ? ['YOUREBANNEDCREEP'] : undefined;
}

/** This server has no capabilities, and says so. */
export function negotiate(state: ServerState, peer: Peer, [verb = '', wanted = '']: Params): void {
  const answer = (...params: string[]) =>
    peer.send(forServers(state.me, 'CAP', peer.nick, ...params));
  const asked = verb.toUpperCase();
  if (asked === 'LS' || asked === 'LIST') answer(asked, '');
  else if (asked === 'REQ') answer('NAK', wanted);
  else if (asked !== 'END') state.reply(peer, 'INVALIDCAPCMD', verb);
}

type Newcomer = Omit<User, 'modes' | 'channels' | 'spokeMs' | 'signOn'>;

export function addUser(state: ServerState, known: Newcomer): User {
  const [realname, spokeMs] = [cutOctets(known.realname, MAX_TEXT_BYTES), state.host.clock.now()];
  const signOn = Math.floor(state.host.unixMs() / 1000);
  const user: User = { ...known, realname, spokeMs, signOn, modes: new Set(), channels: new Set() };
  state.addUser(user);
  for (const link of state.links) {
    if (link !== user.route) for (const each of userIntroduction(user)) link.send(each);
  }
  return user;
}

export function welcome(state: ServerState, route: Peer, credentials: Credentials): void {
  const { nick, username, realname } = credentials;
  const { me } = state;
  const user = addUser(state, { nick, username, realname, host: route.host, server: me, route });
  route.user = user;
  state.clientCount++;
  state.reply(user, 'WELCOME', `Welcome to the Internet Relay Network ${addressOf(user)}`);
  state.reply(user, 'YOURHOST', `Your host is ${me.name}, running version ${VERSION}`);
  state.reply(user, 'CREATED', `This server was created ${formatDate(state.startedUnixMs)}`);
  state.reply(user, 'MYINFO', me.name, VERSION, USER_MODES, `bklov${CHANNEL_FLAGS}`);
  state.reply(user, 'ISUPPORT', ...features(state));
  lusers(state, user);
  motd(state, user);
}

function features({ settings }: ServerState): string[] {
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
export function treeRefusal(state: ServerState, name: string): string | undefined {
  if (!isHostname(name)) return 'Bad server name';
  if (state.servers.size >= MAX_SERVERS) return 'Too many servers';
  return state.server(name) ? `Server ${name} already exists` : undefined;
}

export function linkRefusal(
  state: ServerState,
  password: string | undefined,
  { params: [name = ''] }: IrcLine,
): string | undefined {
  const isListed = state.linkRules.some(({ mask }) => matcher(mask)(name));
  return isPassword(password, linkPassword(state)) && isListed
    ? treeRefusal(state, name)
    : 'Access denied';
}

function linkPassword({ settings }: ServerState): string {
  return toWire(settings.linkPassword?.reveal() ?? '');
}

export function greet(state: ServerState, peer: Peer): void {
  peer.send(line('PASS', linkPassword(state)));
  peer.send(line('SERVER', state.me.name, '1', state.me.info));
}

export function addServer(state: ServerState, uplink: Server, route: Peer, params: Params): Server {
  const [name = '', , info = ''] = params;
  const [hops, text] = [uplink.hops + 1, cutOctets(info, MAX_TEXT_BYTES)];
  const server = { name, info: text, hops, uplink, route };
  state.addServer(server);
  for (const link of state.links) if (link !== route) link.send(serverIntroduction(server, uplink));
  return server;
}

export function link(state: ServerState, peer: Peer, params: Params): void {
  const known = [...burst(state)];
  peer.server = addServer(state, state.me, peer, params);
  state.links.add(peer);
  if (!peer.connection.dialled) greet(state, peer);
  for (const each of known) peer.send(each);
  state.report(`Linked to ${peer.name}`);
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text, 'latin1').digest();

/** Takes the same time however much of it is right. Where none is set, none is right. */
export function isPassword(given: string | undefined, wanted: string | undefined): boolean {
  return given !== undefined && !!wanted && timingSafeEqual(digestOf(given), digestOf(wanted));
}
