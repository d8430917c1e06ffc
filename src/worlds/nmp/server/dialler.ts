import { finalize, map, of, take, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { MessageLink } from '../../../actors/link.js';
import type { Address } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { codec, type Packet } from '../codec/index.js';
import { MAX_DIALS, ROUTING } from '../rules.js';

/** Connections that may be opening at once, to all nodes together. */
const MAX_ALL_DIALS = 4 * MAX_DIALS;

/** A connection that is opening. */
interface Dial {
  readonly address: string;
  readonly isTable: boolean;
  readonly sinceMs: number;
}

/** Opens a connection for each message, writes it, and closes. */
export class Dialler {
  private readonly dials = new Set<Dial>();

  constructor(private readonly host: Host) {}

  /** Gives whether the message was written. */
  send(packet: Packet, to: Address): Observable<boolean> {
    const { host, dials } = this;
    const dial = {
      address: to.host,
      isTable: packet.type === 'routing',
      sinceMs: host.clock.now(),
    };
    if (!this.hasRoomFor(dial)) return of(false);
    dials.add(dial);
    return connect(host, to).pipe(
      map((connection) => {
        const link = new MessageLink(host, connection, { codec });
        link.send(packet);
        link.close();
        return true;
      }),
      catchRefusal(() => false),
      take(1),
      finalize(() => dials.delete(dial)),
    );
  }

  /**
   * A table is stale within a second, so none queues behind one that cannot get through. But a
   * handshake may hang for minutes after its link is back, so it holds the others up only so long.
   */
  private hasRoomFor({ address, isTable, sinceMs: nowMs }: Dial): boolean {
    const like = [...this.dials].filter(
      (each) => each.address === address && each.isTable === isTable,
    );
    if (isTable) return like.every(({ sinceMs }) => nowMs - sinceMs > ROUTING.deadMs);
    return like.length < MAX_DIALS && this.dials.size < MAX_ALL_DIALS;
  }
}
