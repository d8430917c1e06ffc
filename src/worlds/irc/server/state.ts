import { Subject } from 'rxjs';
import { BackPressure } from '../../../actors/back-pressure.js';
import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { toWire, type Command, type IrcLine } from '../codec/index.js';
import type { Note } from '../notes.js';
import { isShared, MAX_ROWS } from '../rules/index.js';
import type { LinkRule, Settings } from '../settings.js';
import { Batcher } from './batcher.js';
import { numeric, type Reply } from './numerics.js';
import {
  forClients,
  forServers,
  isLocal,
  type Channel,
  type Origin,
  type Peer,
  type Server,
  type User,
} from './records.js';
import { Registry } from './registry.js';

export type { Reply };
export * from './records.js';

export const VERSION = 'botworlds-1';

export function pong({ me }: ServerState, token: string): IrcLine {
  return forServers(me, 'PONG', me.name, token);
}

/** One server: what it knows, who is connected to it, and the ways to reach them. */
export class ServerState extends Registry {
  readonly me: Server;
  readonly batcher = new Batcher();
  readonly backPressure: BackPressure;
  readonly peers = new Set<Peer>();
  /** The peers that are servers. */
  readonly links = new Set<Peer>();
  /** How many users have each mode, so that welcoming one does not go through all. */
  readonly withMode = {
    i: new Set<User>(),
    o: new Set<User>(),
    s: new Set<User>(),
    w: new Set<User>(),
  };
  /** How often each command was used. */
  readonly usage = new Map<Command, number>();
  /** What operators ask for with CONNECT and REHASH. */
  readonly connect$ = new Subject<Address>();
  readonly rehash$ = new Subject<{ type: 'rehash' }>();
  clientCount = 0;
  startedUnixMs: number;

  constructor(
    host: Host<Note>,
    readonly settings: Settings,
    readonly linkRules: readonly LinkRule[],
  ) {
    super(host);
    this.backPressure = new BackPressure(host.clock);
    this.startedUnixMs = host.unixMs();
    this.me = { name: settings.name, info: toWire(settings.info), hops: 0 };
    this.addServer(this.me);
  }

  secondsSince(ms: number): number {
    return Math.floor((this.host.clock.now() - ms) / 1000);
  }

  reply(to: User | Peer, ...reply: Reply): void {
    ('route' in to ? to.route : to).send(numeric(this.me.name, to.nick, reply));
  }

  /** A reply for each row, as far as the limit allows. */
  replyRows(user: User, command: Command, rows: Iterable<Reply>): void {
    let count = 0;
    for (const row of rows) {
      if (++count > MAX_ROWS) return this.reply(user, 'TOOMANYMATCHES', command);
      this.reply(user, ...row);
    }
  }

  /** To one user, wherever it is, but never back along the link that the message came by. */
  toUser(user: User, origin: Origin, type: Command, ...params: string[]): void {
    if (isLocal(user)) user.route.send(forClients(origin, type, ...params));
    else if (user.route !== origin.route) user.route.send(forServers(origin, type, ...params));
  }

  /** To those of the users that are on this server. */
  toLocals(users: Iterable<User>, origin: Origin, type: Command, ...params: string[]): void {
    const line = forClients(origin, type, ...params);
    for (const user of users) if (isLocal(user)) user.route.send(line);
  }

  /** To every link but the one that the message came by. */
  toServers(origin: Origin, type: Command, ...params: string[]): void {
    const line = forServers(origin, type, ...params);
    for (const link of this.links) if (link !== origin.route) link.send(line);
  }

  /** A change to a channel: to its members here, and to every server. */
  announce(channel: Channel, origin: Origin, type: Command, ...params: string[]): void {
    this.toLocals(channel.members.keys(), origin, type, channel.name, ...params);
    if (isShared(channel.name)) this.toServers(origin, type, channel.name, ...params);
  }

  /** For the log, and for the users who asked for server notices. */
  report(text: string): void {
    this.host.log(text);
    for (const user of this.withMode.s) {
      if (isLocal(user)) this.toUser(user, this.me, 'NOTICE', user.nick, `*** ${text}`);
    }
  }

  blame({ connection }: Peer, rule: string): void {
    this.host.blame(connection.peer, rule);
  }
}
