// Section 2 of the spec, with the figures of section 3.
import { createHash } from 'node:crypto';
import { dotted, type Advert } from '../../engines/mesh/invariants/spec.js';

export const HEADER_BYTES = 62;
export const CHUNK_BYTES = 1260;
export const FRAME_CHUNKS = 128;
export const ACK_MS = 3000;
export const RESENDS = 3;

/** In the order of their codes, from 1. */
const TYPES = [
  'ACK',
  'NO_ACK',
  'HELLO',
  'GOODBYE',
  'MSG',
  'FILE_CHUNK',
  'FILE_INFO',
  'HEART_BEAT',
  'ROUTING_UPDATE',
] as const;

export interface Packet {
  readonly type: (typeof TYPES)[number];
  readonly sequence: number;
  readonly destination: string;
  readonly source: string;
  readonly chunkId: number;
  readonly chunks: number;
  readonly ttl: number;
  readonly checksum: string;
  readonly payload: Buffer;
  /** What is wrong with it, if anything is. */
  readonly flaw: string | undefined;
}

function idAt(bytes: Buffer, ipAt: number, portAt: number): string {
  return `${dotted(bytes.readUInt32BE(ipAt))}:${bytes.readUInt16BE(portAt)}`;
}

function fitsType(type: Packet['type'], payload: Buffer): boolean {
  const { length } = payload;
  if (type === 'NO_ACK') return length >= 6 && length === 6 + 4 * payload.readUInt16BE(4);
  if (type === 'ROUTING_UPDATE') return length >= 2 && length === 2 + 7 * payload.readUInt16BE(0);
  const hasData = type === 'MSG' || type === 'FILE_CHUNK' || type === 'FILE_INFO';
  return length <= (hasData ? CHUNK_BYTES : 0);
}

function flawOf(type: Packet['type'], bytes: Buffer, checksum: string): string | undefined {
  const payload = bytes.subarray(HEADER_BYTES);
  if (bytes.readUInt32BE(17) !== payload.length) return 'a wrong PayloadLength';
  if (createHash('sha256').update(payload).digest('base64') !== checksum) return 'a wrong checksum';
  if (!fitsType(type, payload)) return 'a payload of the wrong size';
  const isPastEnd = type === 'FILE_CHUNK' && bytes.readUInt32BE(21) >= bytes.readUInt32BE(25);
  return isPastEnd ? 'a Chunk-ID past the end' : undefined;
}

/** Undefined without a whole header and a known type. */
export function parse(bytes: Buffer): Packet | undefined {
  const type = bytes.length < HEADER_BYTES ? undefined : TYPES[bytes.readUInt8(0) - 1];
  if (!type) return undefined;
  const checksum = bytes.toString('base64', 30, HEADER_BYTES);
  return {
    type,
    sequence: bytes.readUInt32BE(1),
    destination: idAt(bytes, 5, 13),
    source: idAt(bytes, 9, 15),
    chunkId: bytes.readUInt32BE(21),
    chunks: bytes.readUInt32BE(25),
    ttl: bytes.readUInt8(29),
    checksum,
    payload: bytes.subarray(HEADER_BYTES),
    flaw: flawOf(type, bytes, checksum),
  };
}

/** Makes each id once, since a large mesh repeats them a million times. */
export class TableReader {
  private readonly ids = new Map<number, string>();

  read({ payload }: Packet): Advert[] {
    const table: Advert[] = [];
    for (let at = 2; at < payload.length; at += 7) {
      const key = payload.readUIntBE(at, 6);
      let to = this.ids.get(key);
      if (to === undefined) this.ids.set(key, (to = idAt(payload, at, at + 4)));
      table.push({ to, distance: payload.readUInt8(at + 6) });
    }
    return table;
  }
}

/** The file that a NO_ACK is about, and the chunks that it asks for. */
export function missingIn({ payload }: Packet): { sequence: number; ids: number[] } {
  const length = payload.readUInt16BE(4);
  const ids = Array.from({ length }, (_, n) => payload.readUInt32BE(6 + 4 * n));
  return { sequence: payload.readUInt32BE(0), ids };
}

export const frameOf = (chunkId: number): number => Math.floor(chunkId / FRAME_CHUNKS);
