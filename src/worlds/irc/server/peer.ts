import { Subject } from 'rxjs';
import type { Connection } from '../../../actors/network.js';
import type { Line } from '../line.js';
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
  readonly line$ = new Subject<Line>();
  /** The server has dropped it, and its session is to end. */
  readonly dismissed$ = new Subject<void>();

  constructor(
    readonly connection: Connection,
    readonly openedMs: number,
  ) {}

  /** Its address, in a form that can be a parameter: `::1` would start a trailing one. */
  get host(): string {
    return this.connection.remote.host.replace(/^:/, '0:');
  }

  get name(): string {
    return this.user?.nick ?? this.server?.name ?? this.host;
  }

  send(line: Line): void {
    this.line$.next(line);
  }
}
