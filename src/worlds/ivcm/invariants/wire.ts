// The spec's chapters Message and Flags, with the figures of Timers.
import type { Advert } from '../../engines/mesh/invariants/spec.js';

export const HEADER_BYTES = 13;
export const PAYLOAD_BYTES = 87;
export const ENTRY_BYTES = 5;
export const TRIES = 3;
export const UPDATE_MS = 30_000;
const [DATA, CONTROL, AUTHENTICATION] = [0x01, 0x02, 0x04];
const [SEQUENCE, LAST] = [0x02, 0x01];

/** By type and flags, without the sequence bit and the mark of a last fragment. */
const KINDS = [
  [DATA, 0x20, 'table'],
  [DATA, 0x10, 'session key'],
  [DATA, 0x08, 'file'],
  [DATA, 0x04, 'text'],
  // These two are the page's, and not the spec's.
  [DATA, 0x40, 'key request'],
  [DATA, 0x80, 'key reply'],
  [CONTROL, 0x40, 'session init'],
  [CONTROL, 0x20, 'file init'],
  [CONTROL, 0x10, 'routing init'],
  [CONTROL, 0x08, 'KeepAlive'],
  [CONTROL, 0x04, 'ACK'],
  [CONTROL, 0x01, 'RST'],
  [AUTHENTICATION, 0x02, 'authentication succeeded'],
  [AUTHENTICATION, 0x01, 'initiate authentication'],
] as const;

export interface Message {
  readonly source: string;
  readonly destination: string;
  readonly kind: (typeof KINDS)[number][2];
  readonly isData: boolean;
  readonly sequence: number;
  readonly isLast: boolean;
  readonly hops: number;
  readonly payload: Buffer;
}

const idAt = (bytes: Buffer, at: number): string => bytes.toString('hex', at, at + 4).toUpperCase();

/** Undefined if it breaks the format. */
export function parse(bytes: Buffer): Message | undefined {
  const payload = bytes.subarray(HEADER_BYTES);
  const [type, flags = 0, hops = 0, length] = bytes.subarray(9, HEADER_BYTES);
  const isData = type === DATA;
  const marks = (type === AUTHENTICATION ? 0 : SEQUENCE) | (isData ? LAST : 0);
  const [, , kind] = KINDS.find(([of, flag]) => of === type && flag === (flags & ~marks)) ?? [];
  if (!kind || bytes[0] !== 1 || length !== payload.length) return undefined;
  if (length > (isData ? PAYLOAD_BYTES : 0)) return undefined;
  return {
    source: idAt(bytes, 1),
    destination: idAt(bytes, 5),
    kind,
    isData,
    sequence: flags & marks & SEQUENCE ? 1 : 0,
    isLast: (flags & marks & LAST) > 0,
    hops,
    payload,
  };
}

/** Undefined unless it is whole entries. */
export function tableIn(bytes: Buffer): Advert[] | undefined {
  if (bytes.length % ENTRY_BYTES > 0) return undefined;
  return Array.from({ length: bytes.length / ENTRY_BYTES }, (_, n) => ({
    to: idAt(bytes, n * ENTRY_BYTES),
    distance: bytes.readUInt8(n * ENTRY_BYTES + 4),
  }));
}

export function isCopy(one: Message, other: Message | undefined): boolean {
  return (
    one.kind === other?.kind && one.sequence === other.sequence && one.payload.equals(other.payload)
  );
}

/** Whether this is the fragment after that one. */
export function continues(next: Message, previous: Message | undefined): boolean {
  return (
    next.isData &&
    next.kind === previous?.kind &&
    !previous.isLast &&
    next.sequence !== previous.sequence
  );
}
