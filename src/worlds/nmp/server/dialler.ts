import { finalize, map, of, take, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { MessageLink } from '../../../actors/link.js';
import type { Address } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import { codec, type Packet } from '../codec/index.js';
import { DIALS, ROUTING } from '../rules.js';

/** A connection that is opening. */
interface Dial {
  readonly address: string;
  readonly sinceMs: number;
}

/** Opens a connection for each message, writes it, and closes. */
export class Dialler {
  private readonly tables = new Set<Dial>();
  private readonly others = new SharedLimit<string, Dial>(DIALS);

  constructor(private readonly host: Host) {}

  /** Gives whether the message was written. `from` is the node that caused it, if not this one. */
  send(packet: Packet, to: Address, from = ''): Observable<boolean> {
    const { host, tables, others } = this;
    const dial = { address: to.host, sinceMs: host.clock.now() };
    const isTable = packet.type === 'routing';
    if (isTable ? this.isHeldUp(dial) : !others.take(`${from} ${to.host}`, dial)) return of(false);
    if (isTable) tables.add(dial);
    return connect(host, to).pipe(
      map((connection) => {
        const link = new MessageLink(host, connection, { codec });
        link.send(packet);
        link.close();
        return true;
      }),
      catchRefusal(() => false),
      take(1),
      finalize(() => (isTable ? tables.delete(dial) : others.delete(dial))),
    );
  }

  /**
   * A table is stale within a second, so none queues behind one that cannot get through. But a
   * handshake may hang for minutes after its link is back, so it holds the others up only so long.
   */
  private isHeldUp({ address, sinceMs: nowMs }: Dial): boolean {
    return [...this.tables].some(
      (each) => each.address === address && nowMs - each.sinceMs <= ROUTING.deadMs,
    );
  }
}
