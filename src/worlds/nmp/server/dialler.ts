import { finalize, map, of, take, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { MessageLink } from '../../../actors/link.js';
import type { Address } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { codec, type Packet } from '../codec/index.js';
import { MAX_DIALS } from '../rules.js';

/** Connections that may be opening at once, to all nodes together. */
const MAX_ALL_DIALS = 4 * MAX_DIALS;

/** Opens a connection for each message, writes it, and closes. */
export class Dialler {
  /** One key for each connection that is opening. */
  private readonly dials: string[] = [];

  constructor(private readonly host: Host) {}

  /** Gives whether the message was written. */
  send(packet: Packet, to: Address): Observable<boolean> {
    const { host, dials } = this;
    // A table is stale within a second, so none waits behind one that cannot get through.
    const [key, limit] = packet.type === 'routing' ? [`table ${to.host}`, 1] : [to.host, MAX_DIALS];
    const isFull = packet.type !== 'routing' && dials.length >= MAX_ALL_DIALS;
    if (isFull || dials.filter((each) => each === key).length >= limit) return of(false);
    dials.push(key);
    return connect(host, to).pipe(
      map((connection) => {
        const link = new MessageLink(host, connection, { codec });
        link.send(packet);
        link.close();
        return true;
      }),
      catchRefusal(() => false),
      take(1),
      finalize(() => dials.splice(dials.indexOf(key), 1)),
    );
  }
}
