import type { ModelContext } from './context.js';
import { EndModel, type Connection } from './end.js';
import {
  DOWNLOAD,
  MAX_SENDS,
  NUMBERS,
  offsetOf,
  onWire,
  PACKET_BYTES,
  TIMEOUT_MS,
  WINDOW_BYTES,
  type Packet,
} from './wire.js';

const EQUAL_ACKS = 3;

/** The end that sends the file: its window, its resends and its FIN. */
export class SenderModel extends EndModel {
  fins = 0;
  /** The spec's T. */
  sentMs: number;
  private acked = 0;
  /** By offset. */
  private readonly packets = new Map<number, { readonly data: Buffer; sends: number }>();
  /** How often the oldest packet has been sent since it became the oldest. */
  private tries = 0;
  /** How often `acked` has been heard, and how often with nothing else between. */
  private equalAcks = { all: 0, inARow: 0 };
  private timedOutMs = -Infinity;
  /** Since when the window has had room. Only a later packet shows that the file had more. */
  private roomMs: number | undefined;

  constructor(
    context: ModelContext,
    connection: Connection,
    private readonly onWhole: (file: Buffer) => void,
  ) {
    super(context, connection);
    this.sentMs = this.roomMs = context.agenda.nowMs;
    this.owe('next', 'window', 'sent no data after the SYN');
  }

  /** All that has been sent. */
  get file(): Buffer {
    const packets = [...this.packets].sort(([a], [b]) => a - b);
    return Buffer.concat(packets.map(([, { data }]) => data));
  }

  protected take({ kind, seq, ack, data }: Packet): void {
    if (seq !== 0) this.allowReset();
    if (kind === 'FIN' && this.fins > 0 && ack === onWire(this.sent)) {
      this.isClosed = true;
      this.duties.settle('time-out');
    } else if (kind === 'FIN' || data.length > 0) {
      this.expectReset(kind === 'FIN' ? 'a FIN out of turn' : 'data towards the sender');
      this.leaveOpen();
    } else {
      this.takeAck(offsetOf(ack, this.acked));
    }
  }

  send(packet: Packet): void {
    if (packet.ack !== 0)
      this.violate('wire-format', `sent ack ${packet.ack}, but has had no data`);
    if (packet.kind === 'FIN') this.sendFin(packet.seq);
    else if (packet.data.length > 0) this.sendData(offsetOf(packet.seq, this.acked), packet.data);
    else return;
    this.duties.settle('next');
    this.sentMs = this.context.agenda.nowMs;
    this.awaitTimeOut();
  }

  protected mayGiveUp(): boolean {
    if (this.isClosed) return true;
    const isExhausted = this.oldestSends >= MAX_SENDS;
    if (isExhausted) this.context.saw('a sender gives up after 20 sends');
    return isExhausted;
  }

  private get oldestSends(): number {
    return this.packets.get(this.acked)?.sends ?? this.fins;
  }

  private takeAck(offset: number): void {
    if (offset === this.acked) return this.takeEqualAck();
    this.equalAcks.inARow = 0;
    if (offset < this.acked || offset > this.sent) return;
    // No sound receiver acknowledges a part of a packet. The bundled probe passes over it.
    if (offset < this.sent && !this.packets.has(offset))
      return this.connection.hasPromised ? undefined : this.leaveOpen();
    for (let at = this.acked; at < offset; at += PACKET_BYTES) {
      this.onceValid.add(onWire(at));
      this.duties.settle(`packet ${at}`);
    }
    this.acked = offset;
    this.tries = offset < this.sent ? 1 : 0;
    this.equalAcks = { all: 1, inARow: 1 };
    this.roomMs ??= this.context.agenda.nowMs;
    this.awaitTimeOut();
    if (offset < this.sent) return;
    this.owe(
      'next',
      'window',
      `sent neither data nor a FIN when all ${offset} bytes were acknowledged`,
    );
  }

  /** The first three must bring a resend. Only a promise says that the count then starts anew. */
  private takeEqualAck(): void {
    const { equalAcks, acked } = this;
    equalAcks.all++;
    equalAcks.inARow++;
    if (equalAcks.all !== EQUAL_ACKS || equalAcks.inARow !== EQUAL_ACKS) return;
    if (acked === this.sent || this.oldestSends >= MAX_SENDS) return;
    this.context.saw('three equal acks bring a resend');
    this.owe(`packet ${acked}`, 'resend', `did not resend byte ${acked} after three equal acks`);
  }

  private sendData(offset: number, data: Buffer): void {
    const { acked } = this;
    const what = `sent ${data.length} bytes from ${offset}`;
    if (offset < acked || offset + data.length > acked + WINDOW_BYTES) {
      this.violate('window', `${what} with ${acked} acknowledged`);
    }
    if (this.fins > 0) this.violate('fin-last', `${what} after its FIN`);
    const earlier = this.packets.get(offset);
    if (earlier) {
      if (!earlier.data.equals(data)) this.violate('identical', `${what}, and others before`);
      earlier.sends++;
      this.resend(offset);
    } else {
      this.sendFresh(offset, data);
    }
    this.duties.settle(`packet ${offset}`);
    if (offset !== acked || ++this.tries <= MAX_SENDS) return;
    this.violate('repeat-limit', `sent seq ${onWire(offset)} ${this.tries} times in a row`);
  }

  private sendFresh(offset: number, data: Buffer): void {
    const { agenda, saw } = this.context;
    if (offset % PACKET_BYTES !== 0 || (offset > this.sent && this.sent % PACKET_BYTES !== 0)) {
      this.violate('window', `sent more, from ${offset}, after a packet of under 255 bytes`);
    }
    if (!agenda.isRecent(this.roomMs ?? agenda.nowMs)) {
      this.violate('window', `kept byte ${offset} back while the window had room for it`);
    }
    this.packets.set(offset, { data, sends: 1 });
    this.sent = Math.max(this.sent, offset + data.length);
    this.roomMs = this.sent < this.acked + WINDOW_BYTES ? this.roomMs : undefined;
    if (offset < NUMBERS) return;
    saw(`${this.connection.command === DOWNLOAD ? 'a download' : 'an upload'}’s numbers wrap`);
  }

  /** Three equal acks bring the oldest packet, and a time-out brings them all. */
  private resend(offset: number): void {
    const { agenda } = this.context;
    const isOldest = offset === this.acked;
    const isAsked = isOldest && this.equalAcks.all >= EQUAL_ACKS && agenda.isRecent(this.activeMs);
    if (isOldest) this.equalAcks.inARow = 0;
    if (isOldest && this.connection.hasPromised) this.equalAcks.all = 0;
    if (agenda.isRecent(this.timedOutMs)) return;
    if (!agenda.hasPassed(TIMEOUT_MS, this.sentMs)) {
      if (isAsked) return;
      const afterMs = agenda.nowMs - this.sentMs;
      return this.violate(
        'resend',
        `resent byte ${offset} unasked, ${afterMs} ms after its last packet`,
      );
    }
    this.timedOutMs = agenda.nowMs;
    if (isAsked) return;
    for (let at = this.acked; at < this.sent; at += PACKET_BYTES) {
      this.owe(`packet ${at}`, 'resend', `left byte ${at} out of the window that it resent`);
    }
  }

  private sendFin(seq: number): void {
    const { acked, sent, context } = this;
    const { agenda } = context;
    if (acked < sent || seq !== onWire(sent)) {
      this.violate('fin-last', `sent FIN seq ${seq} with ${acked} of ${sent} acknowledged`);
    }
    if (++this.fins === 1) return this.isJudged ? this.onWhole(this.file) : undefined;
    if (this.fins === MAX_SENDS) context.saw('a FIN goes unanswered 20 times');
    if (this.fins > MAX_SENDS) this.violate('repeat-limit', `sent its FIN ${this.fins} times`);
    if (agenda.isRecent(this.activeMs)) return;
    if (this.isClosed) this.violate('resend', 'resent a FIN that had been answered');
    else if (!agenda.hasPassed(TIMEOUT_MS, this.sentMs))
      this.violate('resend', 'resent its FIN early');
  }

  /** After the last FIN it may just leave. After the last try of data it must send an RST. */
  private awaitTimeOut(): void {
    this.duties.settle('time-out');
    if (this.isClosed || this.fins >= MAX_SENDS) return;
    this.owe('time-out', 'resend', 'let a time-out pass, with no resend and no RST', TIMEOUT_MS);
  }
}
