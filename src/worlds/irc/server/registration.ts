import { line, lineFrom, toWire, type IrcLine } from '../codec/index.js';
import { formatDate, MAX_BANS, MAX_CHANNEL_BYTES, MAX_JOINED, MAX_MODE_PARAMS, MAX_SERVERS, MAX_TARGETS, MAX_TEXT_BYTES, MAX_USERNAME_BYTES, CHANNEL_FLAGS, USER_MODES, isHostname, isNick, matcher } from '../rules/index.js';
import { burst, serverIntroduction, userIntroduction } from './burst.js';
import { lusers, motd } from './commands/servers.js';
import { numeric, type Reply } from './numerics.js';
import { isPassword } from './passwords.js';
import { addressOf, type Peer, type Server, type User } from './records.js';
import { VERSION, type ServerState } from './state.js';

/** What a connection has said of itself so far. */
export interface Credentials {
  readonly password?: string;
  readonly nick?: string;
  readonly username?: string;
  readonly realname?: string;
}

/** Why `asker`, or a newcomer, cannot have a nickname. */
export function nickRefusal(
  { registry, settings }: ServerState,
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
export function negotiate(
  { me }: ServerState,
  peer: Peer,
  [verb = '', wanted = '']: readonly string[],
): void {
  const [nick, asked] = [peer.nick, verb.toUpperCase()];
  if (asked === 'LS' || asked === 'LIST') peer.send(lineFrom(me.name, 'CAP', nick, asked, ''));
  else if (asked === 'REQ') peer.send(lineFrom(me.name, 'CAP', nick, 'NAK', wanted));
  else if (asked !== 'END') peer.send(numeric(me.name, nick, ['INVALIDCAPCMD', verb]));
}

export function addUser(
  state: ServerState,
  known: Omit<User, 'modes' | 'channels' | 'spokeMs'>,
): User {
  const user: User = {
    ...known,
    realname: known.realname.slice(0, MAX_TEXT_BYTES),
    modes: new Set(),
    channels: new Set(),
    spokeMs: state.host.clock.now(),
  };
  state.registry.addUser(user);
  for (const link of state.links) {
    if (link !== user.route) for (const each of userIntroduction(user)) link.send(each);
  }
  return user;
}

export function welcome(
  state: ServerState,
  peer: Peer,
  { nick = '', username = '', realname = '' }: Credentials,
): void {
  const { me } = state;
  const user = addUser(state, {
    nick,
    username,
    realname,
    host: peer.host,
    server: me,
    route: peer,
  });
  peer.user = user;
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
export function treeRefusal({ registry }: ServerState, name: string): string | undefined {
  if (!isHostname(name)) return 'Bad server name';
  if (registry.servers.size >= MAX_SERVERS) return 'Too many servers';
  return registry.server(name) ? `Server ${name} already exists` : undefined;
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

export function addServer(
  state: ServerState,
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
  state.registry.addServer(server);
  for (const link of state.links) if (link !== route) link.send(serverIntroduction(server, uplink));
  return server;
}

export function link(state: ServerState, peer: Peer, params: readonly string[]): void {
  const known = [...burst(state)];
  peer.server = addServer(state, state.me, peer, params);
  state.links.add(peer);
  if (!peer.connection.dialled) greet(state, peer);
  for (const each of known) peer.send(each);
  state.report(`Linked to ${peer.name}`);
}
