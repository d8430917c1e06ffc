import { Subject } from 'rxjs';
import type { Flow } from '../../../actors/back-pressure.js';
import type { Connection } from '../../../actors/network.js';
import { lineFrom, type Command, type IrcLine, type LineBatch } from '../codec/index.js';
import type { Matcher, ModeChange } from '../rules/index.js';

/** One connection of a server, as the rest of the server sees it. */
export class Peer {
  /** What it has registered as. */
  user: User | undefined;
  server: Server | undefined;
  /** The nickname that a link has announced, until the USER that completes it. */
  announced: string | undefined;
  /** Its place under back-pressure, once it has sent something. */
  flow: Flow | undefined;
  readonly sent = { lines: 0, bytes: 0 };
  readonly received = { lines: 0, bytes: 0 };
  readonly message$ = new Subject<IrcLine | LineBatch>();
  /** The server has dropped it, and its session is to end. */
  readonly dropped$ = new Subject<{ type: 'dropped' }>();

  constructor(
    readonly connection: Connection,
    readonly openedMs: number,
    private readonly batcher: { flush(): void },
  ) {}

  /** Its address, in a form that can be a parameter: `::1` would start a trailing one. */
  get host(): string {
    return this.connection.remote.host.replace(/^:/, '0:');
  }

  /** The target of its numeric replies. */
  get nick(): string {
    return this.user?.nick ?? '*';
  }

  get name(): string {
    return this.user?.nick ?? this.server?.name ?? this.host;
  }

  send(message: IrcLine | LineBatch): void {
    this.batcher.flush();
    this.message$.next(message);
  }
}

export interface Server {
  readonly name: string;
  readonly info: string;
  readonly hops: number;
  /** Its neighbour on the way here, and the link that it lies behind. This server has neither. */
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
  away?: string;
  spokeMs: number;
  /** When this server learnt of it, in Unix seconds. */
  readonly signOn: number;
}

export interface Channel {
  readonly name: string;
  /** Each with its status: `o`, `v`, both or neither. */
  readonly members: Map<User, Set<string>>;
  readonly flags: Set<string>;
  /** By folded mask. */
  readonly bans: Map<string, { readonly mask: string; readonly matches: Matcher }>;
  readonly invited: WeakSet<User>;
  key?: string;
  limit?: number;
  topic?: string;
}

export function addressOf({ nick, username, host }: User): string {
  return `${nick}!${username}@${host}`;
}

/** A channel's flags, key and limit. */
export function modesOf({ flags, key, limit }: Channel): ModeChange[] {
  return [
    ...[...flags].sort().map((letter) => ({ on: true, letter })),
    ...(key === undefined ? [] : [{ on: true, letter: 'k', param: key }]),
    ...(limit === undefined ? [] : [{ on: true, letter: 'l', param: String(limit) }]),
  ];
}

export function bansOf({ bans }: Channel): ModeChange[] {
  return [...bans.values()].map(({ mask }) => ({ on: true, letter: 'b', param: mask }));
}

/** Whom a message is from. */
export type Origin = User | Server;

export function isUser(origin: Origin): origin is User {
  return 'nick' in origin;
}

export function nameOf(origin: Origin): string {
  return isUser(origin) ? origin.nick : origin.name;
}

export function isLocal({ server }: User): boolean {
  return server.hops === 0;
}

/** A message as clients get it: with the whole address of its origin. */
export function forClients(origin: Origin, type: Command, ...params: string[]): IrcLine {
  return lineFrom(isUser(origin) ? addressOf(origin) : origin.name, type, ...params);
}

/** A message as servers get it: with the bare name of its origin. */
export function forServers(origin: Origin, type: Command, ...params: string[]): IrcLine {
  return lineFrom(nameOf(origin), type, ...params);
}
