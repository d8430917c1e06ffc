import { finalize, map, of, take, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { Link } from '../../../actors/link.js';
import type { Address } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { codec, type Packet } from '../codec/index.js';
import { MAX_DIALS } from '../rules.js';

/** Connections that may be opening at once, to all nodes together. */
const MAX_ALL_DIALS = 4 * MAX_DIALS;

/** Opens a connection for each message, writes it, and closes. */
export class Dialler {
  private readonly dials = new Map<string, number>();
  private total = 0;

  constructor(private readonly host: Host) {}

  /** Gives whether the message was written. */
  send(packet: Packet, to: Address): Observable<boolean> {
    // A table is stale within a second, so none waits behind one that cannot get through.
    const [key, limit] = packet.type === 'routing' ? [`table ${to.host}`, 1] : [to.host, MAX_DIALS];
    const isFull = packet.type !== 'routing' && this.total >= MAX_ALL_DIALS;
    if (isFull || (this.dials.get(key) ?? 0) >= limit) return of(false);
    this.count(key, 1);
    return connect(this.host, to).pipe(
      map((connection) => {
        const link = new Link(this.host, connection, { codec });
        link.send(packet);
        link.close();
        return true;
      }),
      catchRefusal(() => false),
      take(1),
      finalize(() => this.count(key, -1)),
    );
  }

  private count(key: string, change: number): void {
    const dials = (this.dials.get(key) ?? 0) + change;
    if (dials > 0) this.dials.set(key, dials);
    else this.dials.delete(key);
    this.total += change;
  }
}
