import { MAX_MESSAGE_BYTES } from '../../codec/rpc/index.js';
import {
  sizeOfMessage,
  type Acks,
  type Contents,
  type Part,
  type Range,
} from '../../codec/udp/index.js';
import type { Memory } from '../memory.js';

/** How far past the first missing part a receiver takes any. */
const WINDOW_PARTS = 1000;
/** Numbers in an ack set, and ranges in a resend request. */
const MAX_LISTED = 50;

/** What a receiver has, and what it lacks. */
export interface Receipt {
  readonly acks: Acks;
  readonly gaps: readonly Range[];
  readonly isMidMessage: boolean;
}

/** What came of one datagram. */
export interface Arrival {
  readonly receipt: Receipt;
  readonly messages: readonly Buffer[];
  readonly brokenRule: string | undefined;
}

interface Joining {
  readonly bytes: Buffer;
  readonly parts: number;
  missing: number;
}

/**
 * Joins parts into messages, and delivers these in order. It takes a part only with room for the
 * whole stream up to the end of that part's message. So whatever it has acknowledged it can finish,
 * and receivers that share their memory cannot deadlock.
 */
export class ReceiveWindow {
  /** The first part that has not come. */
  private prefix = 0;
  private readonly beyondPrefix = new Set<number>();
  /** By the number of their first part. */
  private readonly joining = new Map<number, Joining>();
  /** Where the next message to deliver begins. */
  private nextSeq = 0;
  private nextOffset = 0;
  private reservedBytes = 0;
  private allocatedBytes = 0;
  private readonly ready: Buffer[] = [];

  constructor(private readonly memory: Memory) {}

  absorb({ parts, notice }: Contents): Arrival {
    let brokenRule: string | undefined;
    for (const part of parts) brokenRule ??= this.take(part);
    if (notice?.type === 'unreliable') this.ready.push(notice.bytes);
    return { receipt: this.receipt(), messages: this.ready.splice(0), brokenRule };
  }

  release(bytes = this.reservedBytes): void {
    this.reservedBytes -= bytes;
    this.memory.release(bytes);
  }

  /** Returns the rule that the part breaks, if any. One that finds no room is passed over. */
  private take(part: Part): string | undefined {
    const { seq, prevParts, nextParts } = part;
    const isNew = seq >= this.prefix && !this.beyondPrefix.has(seq);
    if (!isNew || seq >= this.prefix + WINDOW_PARTS) return undefined;
    const [first, parts, size] = [seq - prevParts, prevParts + 1 + nextParts, sizeOfMessage(part)];
    const limitBytes = Math.min(MAX_MESSAGE_BYTES, this.memory.limitBytes);
    if (size > limitBytes) return `a message is at most ${limitBytes} bytes long, not ${size}`;
    if (first < this.nextSeq || (parts === 1) !== (size === part.bytes.length)) return MISFIT;

    let message = this.joining.get(first);
    if (message) {
      if (message.parts !== parts || message.bytes.length !== size) return MISFIT;
    } else {
      // A whole message whose turn it is passes straight through, even when the memory is full.
      const passes = parts === 1 && first === this.nextSeq;
      if (!passes && !this.reserveFor(part)) return undefined;
      if (!passes && this.allocatedBytes + size > this.reservedBytes) return MISFIT;
      message = { bytes: passes ? part.bytes : Buffer.alloc(size), parts, missing: parts };
      this.allocatedBytes += size;
      this.joining.set(first, message);
    }
    if (message.bytes !== part.bytes) message.bytes.set(part.bytes, part.prevLength);
    message.missing--;
    this.beyondPrefix.add(seq);
    while (this.beyondPrefix.delete(this.prefix)) this.prefix++;
    this.deliverReady();
    return undefined;
  }

  private reserveFor(part: Part): boolean {
    // Without an offset, only the place of the next message is known.
    const isNext = part.seq - part.prevParts === this.nextSeq;
    const offset = part.offset ?? (isNext ? this.nextOffset + part.prevLength : Infinity);
    const end = offset + part.bytes.length + part.nextLength;
    const more = Math.max(0, end - this.nextOffset - this.reservedBytes);
    // One connection's share is the largest message, so the next one always fits.
    if (this.reservedBytes + more > MAX_MESSAGE_BYTES || !this.memory.reserve(more)) return false;
    this.reservedBytes += more;
    return true;
  }

  private deliverReady(): void {
    for (;;) {
      const next = this.joining.get(this.nextSeq);
      if (!next || next.missing > 0) return;
      const { bytes, parts } = next;
      this.joining.delete(this.nextSeq);
      this.nextSeq += parts;
      this.nextOffset += bytes.length;
      this.allocatedBytes -= bytes.length;
      this.release(Math.min(bytes.length, this.reservedBytes - this.allocatedBytes));
      this.ready.push(bytes);
    }
  }

  private receipt(): Receipt {
    const last = this.prefix - 1;
    const beyond = [...this.beyondPrefix].sort((a, b) => a - b);
    const runs: [number, number][] = [];
    for (const seq of beyond) {
      const run = runs.at(-1);
      if (run?.[1] === seq - 1) run[1] = seq;
      else runs.push([seq, seq]);
    }
    const [range] = runs;
    const set = range && runs[1] && beyond.filter((seq) => seq > range[1]).slice(0, MAX_LISTED);
    return {
      acks: { prefix: last < 0 ? undefined : last, range, set },
      gaps: runs
        .slice(0, MAX_LISTED)
        .map(([from], n) => [(runs[n - 1]?.[1] ?? last) + 1, from - 1]),
      isMidMessage: this.joining.size > 0,
    };
  }
}

const MISFIT = 'the numbers, lengths and offsets of parts agree with one another';
