import type { ModelContext } from './context.js';
import { Duties } from './duties.js';
import { onWire, WINDOW_BYTES, type Packet } from './wire.js';

export interface Connection {
  /** Whose end this is. */
  readonly host: string;
  readonly id: number;
  readonly command: number;
  /** This end keeps to the choices on the world's page, where the spec has several. */
  readonly hasPromised: boolean;
}

/**
 * One end of an open connection, as the bytes that it reads and sends show it. This is what a
 * sender and a receiver have in common: a wrong packet gets an RST, and an RST needs a cause.
 */
export abstract class EndModel {
  /** This end has sent a FIN and read one. */
  isClosed = false;
  isReset = false;
  /** The peer has sent what a sound one would not. */
  isProvoked = false;
  /** False once the peer has done something after which the spec does not say how to go on. */
  isJudged = true;
  /** It has read nothing since the SYN. */
  isHalfOpen = true;
  /** When it opened, or last read a packet. */
  activeMs: number;
  /** The spec's `seq` of this end: how far it has sent. */
  protected sent = 0;
  protected readonly duties: Duties;
  /** The numbers that have been valid acks. A late copy of one is harmless. */
  protected readonly onceValid = new Set([0]);
  private provokedMs = -Infinity;

  constructor(
    protected readonly context: ModelContext,
    readonly connection: Connection,
  ) {
    this.duties = new Duties(context.agenda);
    this.activeMs = context.agenda.nowMs;
  }

  read(packet: Packet): void {
    this.activeMs = this.context.agenda.nowMs;
    this.isHalfOpen = false;
    const wrong = packet.wrong ?? this.wrongAck(packet);
    if (wrong) {
      this.context.saw(
        `a wrong packet comes ${this.isClosed ? 'after the FINs' : 'in mid-transfer'}`,
      );
      this.demandReset(wrong);
    } else if (packet.odd) {
      this.leaveOpen();
    } else if (packet.kind === 'RST') {
      this.isReset = true;
      this.stop();
    } else if (packet.kind !== 'SYN') {
      if (packet.ack > this.sent) this.allowReset();
      this.onceValid.add(packet.ack);
      this.take(packet);
    }
  }

  /** Sends data, an ack or a FIN. */
  abstract send(packet: Packet): void;

  /** This end sends an RST. Returns whether it had a cause. */
  reset(): boolean {
    const { isJudged, provokedMs, context } = this;
    const hasCause = this.mayGiveUp() || !isJudged || context.agenda.isRecent(provokedMs);
    this.isReset = true;
    this.stop();
    return hasCause;
  }

  stop(): void {
    this.duties.clear();
  }

  /** The peer has sent something odd. An RST may follow, or the transfer may go on. */
  allowReset(): void {
    this.isProvoked = true;
    this.provokedMs = this.context.agenda.nowMs;
  }

  /** The same, where there are many ways to go on. */
  leaveOpen(): void {
    this.allowReset();
    if (this.isJudged) this.duties.clear();
    this.isJudged = false;
  }

  /** The same, but an end that has promised must send the RST. */
  protected expectReset(what: string): void {
    if (this.connection.hasPromised && this.isJudged) this.demandReset(what);
    else this.allowReset();
  }

  protected demandReset(what: string): void {
    this.leaveOpen();
    this.duties.owe('RST', 'wrong-gets-rst', `${this.connection.host} sent no RST for ${what}`);
  }

  protected violate(invariant: string, what: string): void {
    if (this.isJudged) this.context.violate(invariant, `${this.connection.host} ${what}`);
  }

  protected owe(name: string, invariant: string, what: string, afterMs = 0): void {
    if (this.isJudged) this.duties.owe(name, invariant, `${this.connection.host} ${what}`, afterMs);
  }

  /** Reads data, an ack or a FIN that is not wrong. */
  protected abstract take(packet: Packet): void;
  /** Whether an RST has a cause other than a packet. */
  protected abstract mayGiveUp(): boolean;

  private wrongAck({ kind, ack }: Packet): string | undefined {
    if (kind === 'SYN' || kind === 'RST' || onWire(this.sent - ack) <= WINDOW_BYTES)
      return undefined;
    if (!this.onceValid.has(ack)) return `ack ${ack}, with ${this.sent} bytes sent`;
    this.context.saw('an ack comes from behind the window');
    return undefined;
  }
}
