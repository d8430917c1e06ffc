import { Subject } from 'rxjs';
import type { Connection } from '../../../actors/network.js';
import type { Bundle } from '../bundle.js';
import type { Line } from '../line.js';
import type { Outbox } from './outbox.js';
import type { Server, User } from './registry.js';

/** One connection of a server, as the rest of the server sees it. */
export class Peer {
  /** What it has registered as. */
  user: User | undefined;
  server: Server | undefined;
  /** The nickname that a link has announced, until the USER that completes it. */
  announced: string | undefined;
  readonly sent = { lines: 0, bytes: 0 };
  readonly received = { lines: 0, bytes: 0 };
  readonly message$ = new Subject<Line | Bundle>();
  /** The server has dropped it, and its session is to end. */
  readonly dismissed$ = new Subject<void>();

  constructor(
    readonly connection: Connection,
    readonly openedMs: number,
    private readonly outbox: Outbox,
  ) {}

  /** Its address, in a form that can be a parameter: `::1` would start a trailing one. */
  get host(): string {
    return this.connection.remote.host.replace(/^:/, '0:');
  }

  get name(): string {
    return this.user?.nick ?? this.server?.name ?? this.host;
  }

  send(message: Line | Bundle): void {
    this.outbox.flush();
    this.message$.next(message);
  }
}
