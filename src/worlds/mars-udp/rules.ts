import { MAX_DATA_BYTES } from './codec.js';

export const WINDOW_BYTES = 2040;
export const TIMEOUT_MS = 100;
/** How often one packet is sent before its connection is given up. */
export const MAX_SENDS = 20;

const SEQUENCE_SPACE = 2 ** 16;

/** An offset in the file as the wire has it. */
export function wrap(offset: number): number {
  return offset & (SEQUENCE_SPACE - 1);
}

/** The offset nearest to `near` that a number from the wire can stand for. */
export function unwrap(number: number, near: number): number {
  return near + wrap(number - near + SEQUENCE_SPACE / 2) - SEQUENCE_SPACE / 2;
}

/**
 * Packets start 255 bytes apart, and 2¹⁶ is no multiple of 255. So a packet that comes a whole
 * wrap late may fall inside the window, but never on a boundary there.
 */
export function isInStep(offset: number, base: number): boolean {
  return (offset - base) % MAX_DATA_BYTES === 0;
}

/** The offsets of the packets from `from` up to `to`. */
export function packetsBetween(from: number, to: number): number[] {
  const length = Math.ceil((to - from) / MAX_DATA_BYTES);
  return Array.from({ length }, (_, n) => from + n * MAX_DATA_BYTES);
}

/** The spec's test of an ack, for an end that has sent this many bytes. */
export function isInWindow(ack: number, sent: number): boolean {
  return wrap(sent - ack) <= WINDOW_BYTES;
}

/** What an acknowledgement tells a sender that has `acked` bytes confirmed and `sent` bytes out. */
export function meaningOf(
  ack: number,
  acked: number,
  sent: number,
): 'progress' | 'repeat' | 'stale' | 'partial' | 'impossible' {
  const offset = unwrap(ack, acked);
  if (offset === acked) return 'repeat';
  if (offset === sent || (offset > acked && offset < sent && isInStep(offset, acked))) {
    return 'progress';
  }
  // 255 × 257 is −1 modulo 2¹⁶, so this undoes the wrap of a packet's offset.
  const packet = wrap(-257 * ack);
  if (packet * MAX_DATA_BYTES < acked) return 'stale';
  return isInWindow(ack, sent) ? 'partial' : 'impossible';
}

/** What a receiver has: the bytes without a gap, and the packets that came ahead of their turn. */
export interface Reassembly {
  readonly received: number;
  readonly early: ReadonlyMap<number, Buffer>;
}

export const NOTHING_YET: Reassembly = { received: 0, early: new Map() };

/** Takes in a packet. `ready` is the data that now follows on, in order. */
export function reassemble(
  before: Reassembly,
  seq: number,
  data: Buffer,
): { reassembly: Reassembly; ready: Buffer[] } {
  let { received } = before;
  const offset = unwrap(seq, received);
  if (offset < received || offset >= received + WINDOW_BYTES || !isInStep(offset, received)) {
    return { reassembly: before, ready: [] };
  }
  const early = new Map(before.early).set(offset, data);
  const ready: Buffer[] = [];
  for (let next; (next = early.get(received)); received += next.length) ready.push(next);
  for (const held of early.keys()) if (held < received) early.delete(held);
  return { reassembly: { received, early }, ready };
}
