import * as choices from './choices.js';
import type { ModelContext } from './context.js';
import { EndModel, type Connection } from './end.js';
import {
  MAX_SENDS,
  offsetOf,
  onWire,
  PACKET_BYTES,
  TIMEOUT_MS,
  UPLOAD,
  WINDOW_BYTES,
  type Packet,
} from './wire.js';

/** From a packet's first send to its last. */
const TRYING_MS = (MAX_SENDS - 1) * TIMEOUT_MS;
/** "Closed after the 20th repetition of the SYN", however that is counted. */
const HALF_OPEN_MS = (MAX_SENDS + 1) * TIMEOUT_MS;

/**
 * The end that receives the file: its acks and its FIN. It must keep a packet that falls in its
 * window, and may keep any other. So its ack lies between `due` and `received`.
 */
export class ReceiverModel extends EndModel {
  received = 0;
  /** A FIN has come that follows the last byte. */
  isWhole = false;
  /** The name under which the file was stored. */
  storedAs: string | undefined;
  /** Data has followed a packet of under 255 bytes. */
  hasShortPacket = false;
  /** It has promised, and nothing but a full store explains its RST. */
  hadNoRoom = false;
  private due = 0;
  private acked = 0;
  /** By offset. */
  private readonly packets = new Map<number, Buffer>();
  private readonly mustKeep = new Set<number>();
  private farthest = -1;
  /** For each packet that awaits its ack, the least that this must say. */
  private readonly unanswered: { readonly name: string; readonly due: number }[] = [];
  private reads = 0;
  private dataMs: number;
  private progressMs: number;
  /** How long after `progressMs` a receiver that has promised gives up. */
  private patienceMs = choices.HALF_OPEN_MS;

  constructor(
    context: ModelContext,
    connection: Connection,
    private readonly isOutOfRoom: () => boolean,
  ) {
    super(context, connection);
    this.dataMs = this.progressMs = context.agenda.nowMs;
    this.awaitProgress();
  }

  /** The bytes without a gap. */
  get file(): Buffer {
    const parts = [];
    for (let at = 0, data; (data = this.packets.get(at)); at += data.length) parts.push(data);
    return Buffer.concat(parts);
  }

  /** It holds data from beyond a gap, so it knows that the file is longer. */
  get hasGap(): boolean {
    return [...this.mustKeep].some((offset) => offset > this.received);
  }

  /** Data that the receiver may keep or drop, such as what overtook the SYN. */
  mayKeep({ seq, data }: Packet): void {
    const offset = offsetOf(seq, this.received);
    const earlier = this.packets.get(offset);
    if (offset % PACKET_BYTES !== 0) this.isProvoked = true;
    if (offset < this.due) return;
    if (earlier && !earlier.equals(data)) return this.leaveOpen();
    this.packets.set(offset, data);
    this.farthest = Math.max(this.farthest, offset);
    for (let next; (next = this.packets.get(this.received));) this.received += next.length;
  }

  protected take(packet: Packet): void {
    const isFirst = this.reads++ === 0 && this.connection.command === UPLOAD;
    if (isFirst && !this.context.agenda.isRecent(this.dataMs + HALF_OPEN_MS)) {
      this.demandReset('a packet of an upload that had long been half-open');
    } else if (packet.kind === 'FIN') {
      this.takeFin(packet.seq);
    } else if (packet.data.length > 0) {
      this.takeData(packet);
    }
  }

  send({ kind, seq, ack, data }: Packet): void {
    if (seq !== 0 || data.length > 0) {
      this.violate('wire-format', `sent seq ${seq} and ${data.length} bytes, as the receiver`);
    }
    if (kind !== 'FIN') return this.sendAck(offsetOf(ack, this.acked));
    if (!this.isWhole)
      this.violate('fin-last', 'sent a FIN before the sender’s had followed the last byte');
    if (ack !== onWire(this.received)) {
      this.violate('acknowledges', `sent FIN ack ${ack} for a file of ${this.received} bytes`);
    }
    this.isClosed = true;
    this.duties.settle('FIN');
  }

  /** A sender may try that long to be heard, and as long again to hear the ack. */
  protected mayGiveUp(): boolean {
    const { agenda } = this.context;
    const { hasPromised } = this.connection;
    if (this.isClosed) return !hasPromised || agenda.hasPassed(choices.STALL_MS, this.progressMs);
    const isOutOfRoom = this.isOutOfRoom();
    if (hasPromised) {
      const isStalled = agenda.hasPassed(this.patienceMs, this.progressMs);
      this.hadNoRoom = isOutOfRoom && !isStalled && !this.isProvoked;
      return isOutOfRoom || isStalled;
    }
    return (
      isOutOfRoom ||
      agenda.hasPassed(TRYING_MS, this.dataMs) ||
      agenda.hasPassed(2 * TRYING_MS, this.progressMs)
    );
  }

  private takeData(packet: Packet): void {
    const { nowMs } = this.context.agenda;
    const offset = offsetOf(packet.seq, this.received);
    const isOnGrid = offset >= 0 && offset % PACKET_BYTES === 0;
    const isInWindow = offset < this.due + WINDOW_BYTES;
    const { hasPromised } = this.connection;
    if (!hasPromised && (!isOnGrid || !isInWindow)) this.allowReset();
    if (this.isWhole) return;
    const isInStep = (offset - this.due) % PACKET_BYTES === 0;
    const isKept = isInWindow && isInStep && (hasPromised || isOnGrid || offset === this.due);
    if (isKept || !hasPromised) this.mayKeep(packet);
    if (isKept) this.mustKeep.add(offset);
    this.hasShortPacket ||= offset === this.due && !isOnGrid;
    this.dataMs = nowMs;
    this.patienceMs = choices.STALL_MS;
    this.advance(this.due);
    this.awaitProgress();
    const name = `ack ${this.reads}`;
    this.unanswered.push({ name, due: this.due });
    this.owe(name, 'acknowledges', `did not answer the packet with seq ${packet.seq}`);
  }

  private advance(from: number): void {
    let at = from;
    for (let data; this.mustKeep.has(at) && (data = this.packets.get(at));) at += data.length;
    if (at <= this.due) return;
    this.due = at;
    this.progressMs = this.context.agenda.nowMs;
  }

  private awaitProgress(): void {
    if (!this.connection.hasPromised) return;
    const leftMs = this.progressMs + this.patienceMs - this.context.agenda.nowMs;
    this.duties.settle('stall');
    this.owe('stall', 'own-choices', `waited over ${this.patienceMs} ms for progress`, leftMs);
  }

  private takeFin(seq: number): void {
    const { agenda } = this.context;
    if (seq !== onWire(this.received)) return this.expectReset('a FIN that follows no last byte');
    if (this.isWhole) {
      if (this.connection.hasPromised) this.owe('FIN', 'own-choices', 'ignored a repeated FIN');
      return;
    }
    this.isWhole = true;
    if (this.due < this.received || this.farthest >= this.received)
      return this.expectReset('a FIN that leaves data out');
    if (this.connection.hasPromised) this.progressMs = agenda.nowMs;
    this.duties.settle('stall');
    this.duties.settle('reminder');
    this.owe('FIN', 'acknowledges', 'did not answer the FIN');
  }

  private sendAck(offset: number): void {
    const answered = this.unanswered.shift();
    if (answered) this.duties.settle(answered.name);
    this.duties.settle('reminder');
    if (answered && this.connection.hasPromised)
      this.owe('reminder', 'own-choices', 'did not repeat its last ack', choices.REMINDER_MS);
    const least = Math.max(this.acked, answered?.due ?? 0);
    const isTrue = offset === this.received || (offset < this.received && this.packets.has(offset));
    if (isTrue && offset >= least) {
      this.acked = offset;
      this.advance(offset);
    } else if (offset > this.received && this.isProvoked) {
      // It may have pieced together packets that overlap.
      this.leaveOpen();
    } else {
      const has = `${this.received} bytes without a gap`;
      this.violate('acknowledges', `acknowledged ${offset} after ${this.acked}, with ${has}`);
    }
  }
}
