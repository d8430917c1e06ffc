import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { dial } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import { codec, type Packet } from '../codec/index.js';
import { MAX_DIALS } from '../rules.js';
import { outbound } from './connections.js';

/** Connections that may be opening at once, to all nodes together. */
const MAX_ALL_DIALS = 4 * MAX_DIALS;

/** Opens a connection for each message. */
export class Dialler {
  private readonly dials = new Map<string, number>();
  private total = 0;

  constructor(private readonly host: Host) {}

  /** `onDone` learns whether the message was written. */
  send(packet: Packet, to: Address, onDone?: (written: boolean) => void): void {
    // A table is stale within a second, so none waits behind one that cannot get through.
    const [key, limit] = packet.type === 'routing' ? [`table ${to.host}`, 1] : [to.host, MAX_DIALS];
    const isFull = packet.type !== 'routing' && this.total >= MAX_ALL_DIALS;
    if (isFull || (this.dials.get(key) ?? 0) >= limit) return onDone?.(false);
    const done = (written: boolean): void => {
      this.count(key, -1);
      onDone?.(written);
    };
    this.count(key, 1);
    dial(
      this.host,
      to,
      (connection) => {
        wire(this.host, connection, outbound, { input: packet, codec });
        done(true);
      },
      () => done(false),
    );
  }

  private count(key: string, change: number): void {
    const dials = (this.dials.get(key) ?? 0) + change;
    if (dials > 0) this.dials.set(key, dials);
    else this.dials.delete(key);
    this.total += change;
  }
}
