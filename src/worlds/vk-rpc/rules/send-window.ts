import { acknowledges, inRange, type Acks, type Part } from '../codec/udp/contents.js';
import type { Range } from '../codec/udp/notices.js';

/** With the largest headers, a datagram then fits a 1500-byte frame. */
export const PAYLOAD_BYTES = 1152;
/** How far past the first unacknowledged part a sender goes. */
export const SEND_WINDOW_PARTS = 128;

/** Splits messages into parts, and keeps each until it is acknowledged. */
export class SendWindow {
  keptBytes = 0;
  private readonly kept = new Map<number, Part>();
  private firstKept = 0;
  private firstUnsent = 0;
  private nextSeq = 0;
  private offset = 0;

  get isSettled(): boolean {
    return this.kept.size === 0;
  }

  push(message: Buffer): void {
    const count = Math.ceil(message.length / PAYLOAD_BYTES);
    for (let prevParts = 0; prevParts < count; prevParts++) {
      const prevLength = prevParts * PAYLOAD_BYTES;
      const bytes = message.subarray(prevLength, prevLength + PAYLOAD_BYTES);
      const seq = this.nextSeq++;
      this.kept.set(seq, {
        seq,
        bytes,
        prevParts,
        nextParts: count - prevParts - 1,
        prevLength,
        nextLength: message.length - prevLength - bytes.length,
        offset: this.offset + prevLength,
      });
    }
    this.offset += message.length;
    this.keptBytes += message.length;
  }

  /** The parts that may now be sent for the first time. */
  takeFresh(): Part[] {
    const from = this.firstUnsent;
    this.firstUnsent = Math.min(this.nextSeq, this.firstKept + SEND_WINDOW_PARTS);
    return this.sentFrom(from);
  }

  /** The parts that were sent and not acknowledged: all, or those in some ranges. */
  unacknowledged(ranges?: readonly Range[]): Part[] {
    const parts = this.sentFrom(this.firstKept);
    return parts.filter(({ seq }) => ranges?.some((range) => inRange(seq, range)) ?? true);
  }

  /** Whether they tell anything new. The work is bounded by the window, not by their numbers. */
  acknowledge(acks: Acks): boolean {
    const isAcknowledged = acknowledges(acks);
    const done = this.unacknowledged().filter(({ seq }) => isAcknowledged(seq));
    for (const { seq, bytes } of done) {
      this.kept.delete(seq);
      this.keptBytes -= bytes.length;
    }
    while (this.firstKept < this.firstUnsent && !this.kept.has(this.firstKept)) this.firstKept++;
    return done.length > 0;
  }

  private sentFrom(from: number): Part[] {
    const parts: Part[] = [];
    for (let seq = from; seq < this.firstUnsent; seq++) {
      const part = this.kept.get(seq);
      if (part) parts.push(part);
    }
    return parts;
  }
}

/** Shares out parts among datagrams: only those in a row, and never two of one message. */
export function packetize(parts: readonly Part[]): Part[][] {
  const datagrams: Part[][] = [];
  let room = 0;
  for (const part of parts) {
    const open = datagrams.at(-1);
    const size = 4 + part.bytes.length;
    if (open?.at(-1)?.seq === part.seq - 1 && part.prevParts === 0 && size <= room) {
      open.push(part);
      room -= size;
    } else {
      datagrams.push([part]);
      room = PAYLOAD_BYTES - size;
    }
  }
  return datagrams;
}
