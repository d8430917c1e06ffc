import type { End } from '../../engines/stop-and-wait/invariants/end.js';
import { FEWEST_TRIES, Flight } from '../../engines/stop-and-wait/invariants/flight.js';
import { isLater, OUR_TRIES, RESEND_MS, type Packet } from './wire.js';

interface Hooks {
  /** Whether the sender must still care for an answer. */
  isBound?(): boolean;
  onAbandoned?(): void;
}

/** What one end numbers for another: requests, pushes or direct messages, one at a time. */
export class OutgoingModel {
  flight: Flight<Packet> | undefined;
  private last: number | undefined;

  constructor(
    private readonly end: End,
    private readonly peer: string,
    private readonly hooks: Hooks = {},
  ) {}

  isResend({ bytes }: Packet): boolean {
    return this.flight?.packet.bytes.equals(bytes) ?? false;
  }

  /** Returns whether the packet is new. */
  send(packet: Packet): boolean {
    const { end, flight, hooks } = this;
    if (this.isResend(packet)) {
      flight?.resend();
      return false;
    }
    const name = `type ${packet.type} #${packet.sequence} to ${this.peer}`;
    if (flight && !flight.mayBeAbandoned && (hooks.isBound?.() ?? true)) {
      end.violate('stop-and-wait', `sent ${name} before #${flight.packet.sequence} was answered`);
    } else if (!isLater(packet.sequence, this.last)) {
      end.violate('stop-and-wait', `sent ${name} after #${this.last}`);
    }
    this.settle();
    this.last = packet.sequence;
    this.flight = new Flight(end, packet, name, {
      resendMs: RESEND_MS,
      tries: () => (hooks.isBound?.() === false ? 1 : end.isOurs ? OUR_TRIES : FEWEST_TRIES),
      onAbandoned: () => hooks.onAbandoned?.(),
    });
    return true;
  }

  /** Returns the packet that this number answers, if any. */
  answer(sequence: number): Packet | undefined {
    const packet = this.flight?.packet;
    if (packet?.sequence !== sequence) return undefined;
    this.settle();
    return packet;
  }

  settle(): void {
    this.flight?.settle();
    this.flight = undefined;
  }
}
