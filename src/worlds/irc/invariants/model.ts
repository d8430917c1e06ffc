import type { Settings } from '../settings.js';
import { bytesOf, fold, wholeCharacters } from './lines.js';
import { itemsOf, type Due, type Outbox, type Param } from './outbox.js';

/** A topic, a real name, an away text or a description is cut to this. */
export const TEXT_BYTES = 250;
/** 8.9: how long KICK, KILL and MODE follow a nickname that has changed. */
const CHASE_MS = 90_000;

/** A connection of the server. */
export interface Peer {
  readonly address: string;
  readonly dialled: boolean;
  readonly outbox: Outbox;
  /** What it has said of itself before it is registered. On a link, `nick` awaits its USER. */
  readonly claims: { password?: string; nick?: string; username?: string; realname?: string };
  isNegotiating?: boolean;
  user?: User | undefined;
  server?: Server;
}

export interface Server {
  readonly name: string;
  readonly info: string;
  readonly hops: number;
  readonly uplink?: Server;
  readonly route?: Peer;
}

export interface User {
  nick: string;
  readonly username: string;
  readonly host: string;
  readonly realname: string;
  readonly server: Server;
  /** Its own connection, or the link that it lies behind. */
  readonly route: Peer;
  readonly modes: Set<string>;
  readonly channels: Set<Channel>;
  away: string;
  spokeMs: number;
}

export interface Channel {
  readonly name: string;
  /** Each with its statuses, `o` and `v`. */
  readonly members: Map<User, Set<string>>;
  /** By letter, with the parameter of `k` and `l`. */
  readonly modes: Map<string, string>;
  readonly bans: Set<string>;
  readonly invited: Set<User>;
  topic: string;
}

export type Origin = User | Server;

export const isLocal = (user: User): boolean => user.route.server === undefined;
export const nameOf = (origin: Origin): string => ('nick' in origin ? origin.nick : origin.name);
export const addressOf = ({ nick, username, host }: User): string => `${nick}!${username}@${host}`;

/** What one server must know of the network after all that it has read, and what it owes for that. */
export class ServerModel {
  readonly me: Server;
  readonly peers = new Set<Peer>();
  readonly links = new Set<Peer>();
  /** These three go by folded name. */
  readonly servers = new Map<string, Server>();
  readonly users = new Map<string, User>();
  readonly channels = new Map<string, Channel>();
  /** For each folded nickname, those who have given it up, the latest first. */
  readonly history = new Map<string, { user: User; atMs: number }[]>();
  /** How often each command has been used. */
  readonly usage = new Map<string, number>();
  /** The connections on which something is due, or has been sent. */
  readonly unsettled = new Set<Outbox>();
  /** The server keeps this world's settings, and its choices where the RFC leaves one. */
  isStrict = false;
  /** The server has said that it cuts between characters. */
  keepsCharacters = false;
  /** When a right server last had room to differ from this model. */
  doubtMs: number | undefined;
  nowMs = 0;

  constructor(
    readonly settings: Settings,
    /** The names of the run's other servers. */
    readonly others: readonly string[],
    readonly real: boolean,
    readonly saw: (what: string) => void,
  ) {
    this.me = { name: settings.name, info: bytesOf(settings.info), hops: 0 };
    this.servers.set(fold(settings.name), this.me);
  }

  /** Even its times are known. */
  get isExact(): boolean {
    return this.isStrict && !this.real;
  }

  /** Whether all that was due had been sent, when that was last judged. */
  get isAnswered(): boolean {
    return [...this.unsettled].every(({ isAnswered }) => isAnswered);
  }

  /** What follows is this world's choice, and another server may do otherwise. */
  choose(): void {
    if (!this.isStrict) this.doubtMs = this.nowMs;
  }

  /** A parameter that is this world's choice. */
  chosen(param: Param): Param {
    return this.isStrict ? param : undefined;
  }

  /** What the server keeps of a text that may have only so many bytes. */
  cut(text: string, maxBytes: number): string {
    return this.keepsCharacters ? wholeCharacters(text, maxBytes) : text.slice(0, maxBytes);
  }

  user(nick: string): User | undefined {
    return this.users.get(fold(nick));
  }

  channel(name: string): Channel | undefined {
    return this.channels.get(fold(name));
  }

  server(name: string): Server | undefined {
    return this.servers.get(fold(name));
  }

  /** Who has this nickname, or had it a moment ago and is still here. */
  chase(nick: string): User | undefined {
    const [last] = this.history.get(fold(nick)) ?? [];
    if (this.user(nick) || !last) return this.user(nick);
    this.choose();
    const { user, atMs } = last;
    if (this.user(user.nick) !== user || this.nowMs - atMs > CHASE_MS) return undefined;
    this.saw('a command follows a changed nickname');
    return user;
  }

  owe({ outbox }: Peer, due: Due): void {
    outbox.owe(due, this.nowMs);
    this.unsettled.add(outbox);
  }

  reply(to: User | Peer, code: string, ...params: Param[]): void {
    this.answer(to, { command: code, params });
  }

  /** A reply that the RFC does not demand. */
  mayReply(to: User | Peer, code: string, ...params: Param[]): void {
    this.answer(to, {
      command: code,
      params: params.map((each) => this.chosen(each)),
      isChoice: true,
    });
  }

  /** 2.3.1: clients get a user's whole address, and servers its nickname. */
  tell(peer: Peer, origin: Origin, command: string, ...params: Param[]): void {
    const from = 'nick' in origin && !peer.server ? addressOf(origin) : nameOf(origin);
    const isKnown = this.isStrict || origin !== this.me;
    this.owe(peer, { from: isKnown ? from : undefined, command, params });
  }

  /** A reply from afar passes unchanged. */
  forward(peer: Peer, origin: Server, command: string, params: readonly string[]): void {
    for (const item of itemsOf(command, params))
      this.tell(peer, origin, command, ...item.map((text) => ({ text })));
  }

  /** Nothing goes back along the link that it came by. */
  tellUser(user: User, origin: Origin, command: string, ...params: Param[]): void {
    if (isLocal(user) || user.route !== origin.route)
      this.tell(user.route, origin, command, ...params);
  }

  tellLocals(users: Iterable<User>, origin: Origin, command: string, ...params: Param[]): void {
    for (const user of users) if (isLocal(user)) this.tell(user.route, origin, command, ...params);
  }

  tellLinks(origin: Origin, command: string, ...params: Param[]): void {
    for (const link of this.links)
      if (link !== origin.route) this.tell(link, origin, command, ...params);
  }

  /** 1.3: members hear of a change, and so does every server unless the name begins with `&`. */
  announce({ name, members }: Channel, origin: Origin, command: string, ...params: Param[]): void {
    this.tellLocals(members.keys(), origin, command, name, ...params);
    if (name.startsWith('#')) this.tellLinks(origin, command, name, ...params);
  }

  private answer(to: User | Peer, due: Due): void {
    const [peer, nick] =
      'nick' in to ? [to.route, to.nick] : [to, to.user?.nick ?? this.chosen('*')];
    const from = this.isStrict ? this.me.name : undefined;
    this.owe(peer, { ...due, from, params: [nick, ...due.params] });
  }
}
