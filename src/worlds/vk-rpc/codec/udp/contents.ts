// The encrypted header, the payload and the padding.
import { hasBit, Reader, TlError, Writer } from '../tl.js';
import { BLOCK_BYTES } from './ige.js';
import { decodeNotice, encodeNotice, type Notice, type Range } from './notices.js';

const BIT = {
  time: 9,
  version: 10,
  ackPrefix: 13,
  ackRange: 14,
  ackSet: 15,
  packetNum: 20,
  packetsFrom: 21,
  prevParts: 22,
  nextParts: 23,
  prevLength: 24,
  nextLength: 25,
  single: 26,
  multiple: 27,
  offset: 30,
  windowControl: 31,
} as const;
/** The flags for 1, 2, 4 and 8 bytes of padding. Only VK's code has the first two. */
const PADDING_BITS = [18, 19, 28, 29];
/** These flags of the unencrypted header are repeated in the encrypted one. */
const SHARED_FLAGS = 0x7f;
/** The version spoken, and above it the newest that is known. */
const VERSION = 0x00020002;
const UNRELIABLE = 0xffffffff;

export interface Acks {
  /** The last of the parts from 0 on. */
  readonly prefix?: number;
  readonly range?: Range;
  readonly set?: readonly number[];
}

/** A piece of a message, with the count and the length of the pieces before and after it. */
export interface Part {
  readonly seq: number;
  readonly bytes: Buffer;
  readonly prevParts: number;
  readonly nextParts: number;
  readonly prevLength: number;
  readonly nextLength: number;
  /** The bytes of all parts before it in the connection. */
  readonly offset?: number;
}

/** Either parts in a row or a notice, or neither. */
export interface Contents {
  readonly acks: Acks;
  readonly parts: readonly Part[];
  readonly notice?: Notice;
}

export function acknowledges({ prefix = -1, range, set }: Acks): (seq: number) => boolean {
  const listed = new Set(set);
  return (seq) => seq <= prefix || listed.has(seq) || (!!range && inRange(seq, range));
}

export function inRange(seq: number, [from, to]: Range): boolean {
  return from <= seq && seq <= to;
}

export function sizeOfMessage({ prevLength, bytes, nextLength }: Part): number {
  return prevLength + bytes.length + nextLength;
}

/** Padded so that with the trailer it makes whole blocks. */
export function encodeContents(contents: Contents, outerFlags: number, trailer: Buffer): Buffer {
  const { acks, parts, notice } = contents;
  const [first, last] = [parts[0], parts.at(-1)];
  const writer = new Writer(first ? 1400 : 128).nat(0);
  let flags = outerFlags & SHARED_FLAGS;
  const field = (bit: number, ...words: number[]): void => {
    flags |= 1 << bit;
    for (const word of words) writer.nat(word);
  };
  field(BIT.version, VERSION);
  if (acks.prefix !== undefined) field(BIT.ackPrefix, acks.prefix);
  if (acks.range) field(BIT.ackRange, ...acks.range);
  if (acks.set?.length) field(BIT.ackSet, acks.set.length, ...acks.set);
  if (notice) {
    field(BIT.packetNum, UNRELIABLE);
    field(BIT.single);
    writer.raw(encodeNotice(notice));
  } else if (first && last) {
    const several = parts.length > 1;
    if (several) field(BIT.packetsFrom, first.seq, parts.length);
    else field(BIT.packetNum, first.seq);
    field(BIT.prevParts, first.prevParts);
    field(BIT.nextParts, last.nextParts);
    field(BIT.prevLength, first.prevLength);
    field(BIT.nextLength, last.nextLength);
    field(several ? BIT.multiple : BIT.single);
    if (first.offset !== undefined) field(BIT.offset, first.offset, first.offset / 2 ** 32);
    for (const { bytes } of parts) (several ? writer.nat(bytes.length) : writer).raw(bytes);
  }
  const padding = -(writer.length + trailer.length) & (BLOCK_BYTES - 1);
  PADDING_BITS.forEach((bit, n) => hasBit(padding, n) && field(bit));
  writer.patch(0, flags);
  return writer.zeros(padding).raw(trailer).bytes();
}

/** Throws a TlError. The trailer has been cut off. */
export function decodeContents(plain: Buffer, outerFlags: number): Contents {
  const reader = new Reader(plain);
  const flags = reader.nat();
  if ((flags ^ outerFlags) & SHARED_FLAGS) throw new TlError('both headers have the same flags');
  const has = (bit: number): boolean => hasBit(flags, bit);
  const word = (bit: number): number | undefined => (has(bit) ? reader.nat() : undefined);
  word(BIT.time);
  word(BIT.version);
  const acks: Acks = {
    prefix: word(BIT.ackPrefix),
    range: has(BIT.ackRange) ? [reader.nat(), reader.nat()] : undefined,
    set: has(BIT.ackSet) ? reader.vector(() => reader.nat()) : undefined,
  };
  const [num, from, count = 1] = [BIT.packetNum, BIT.packetsFrom, BIT.packetsFrom].map(word);
  const [prevParts = 0, nextParts = 0] = [BIT.prevParts, BIT.nextParts].map(word);
  const [prevLength = 0, nextLength = 0] = [BIT.prevLength, BIT.nextLength].map(word);
  let offset = has(BIT.offset) ? Number(reader.long()) : undefined;
  word(BIT.windowControl);

  const padding = PADDING_BITS.reduce((sum, bit, n) => sum + (has(bit) ? 2 ** n : 0), 0);
  const payload = new Reader(reader.raw(reader.left - padding));
  if (reader.raw().some((byte) => byte !== 0)) throw new TlError('padding is zero bytes');
  if (num !== undefined && from !== undefined) throw new TlError('parts are numbered in one way');
  if (has(BIT.single) && has(BIT.multiple)) throw new TlError('it holds one message or several');
  const firstSeq = num ?? from;
  if (firstSeq === undefined) return { acks, parts: [] };
  if (num === UNRELIABLE) return { acks, parts: [], notice: decodeNotice(payload.raw()) };

  const parts: Part[] = [];
  for (let n = 0; n < count; n++) {
    const bytes = payload.raw(count > 1 ? payload.nat() : payload.left);
    if (bytes.length === 0) throw new TlError('a part is not empty');
    const before = n === 0 ? { prevParts, prevLength } : { prevParts: 0, prevLength: 0 };
    const after = n === count - 1 ? { nextParts, nextLength } : { nextParts: 0, nextLength: 0 };
    parts.push({ seq: firstSeq + n, bytes, ...before, ...after, offset });
    if (offset !== undefined) offset += bytes.length;
  }
  return { acks, parts };
}
