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

  constructor(
    context: ModelContext,
    connection: Connection,
    private readonly isOutOfRoom: () => boolean,
  ) {
    super(context, connection);
    this.dataMs = this.progressMs = context.agenda.nowMs;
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
    return (
      this.isOutOfRoom() ||
      agenda.hasPassed(TRYING_MS, this.dataMs) ||
      agenda.hasPassed(2 * TRYING_MS, this.progressMs)
    );
  }

  private takeData(packet: Packet): void {
    const { nowMs } = this.context.agenda;
    const offset = offsetOf(packet.seq, this.received);
    const isOnGrid = offset >= 0 && offset % PACKET_BYTES === 0;
    const isInWindow = offset < this.due + WINDOW_BYTES;
    if (!isOnGrid || !isInWindow) this.allowReset();
    if (this.isWhole) return;
    this.mayKeep(packet);
    if (offset === this.due || (isOnGrid && isInWindow && this.due % PACKET_BYTES === 0)) {
      this.mustKeep.add(offset);
    }
    this.dataMs = nowMs;
    this.advance(this.due);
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

  private takeFin(seq: number): void {
    if (seq !== onWire(this.received)) return this.allowReset();
    if (this.isWhole) return;
    this.isWhole = true;
    if (this.due < this.received || this.farthest >= this.received) this.allowReset();
    else this.owe('FIN', 'acknowledges', 'did not answer the FIN');
  }

  private sendAck(offset: number): void {
    const answered = this.unanswered.shift();
    if (answered) this.duties.settle(answered.name);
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
