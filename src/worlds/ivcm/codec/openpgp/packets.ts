import { inflateRawSync, inflateSync } from 'node:zlib';

// The little of OpenPGP (RFC 4880 and 6637) that a session key needs. Libraries for it are
// asynchronous and draw their own randomness, and a simulation can have neither.

export const TAG = {
  sessionKey: 1,
  signature: 2,
  onePass: 4,
  secretKey: 5,
  publicKey: 6,
  secretSubkey: 7,
  compressed: 8,
  literal: 11,
  userId: 13,
  publicSubkey: 14,
  encrypted: 18,
} as const;

const MAX_INFLATED_BYTES = 64 * 1024;

export interface Packet {
  readonly tag: number;
  readonly body: Buffer;
}

/** Reads fields in turn, and throws rather than read past the end. */
export class Reader {
  at = 0;

  constructor(private readonly source: Buffer) {}

  get left(): number {
    return this.source.length - this.at;
  }

  bytes(length: number): Buffer {
    if (length > this.left) throw new Error('a packet is cut short');
    return this.source.subarray(this.at, (this.at += length));
  }

  uint(length = 1): number {
    return this.bytes(length).readUIntBE(0, length);
  }

  /** A big number, with zeros in front up to `width` bytes. */
  mpi(width = 0): Buffer {
    const digits = this.bytes(Math.ceil(this.uint(2) / 8));
    return Buffer.concat([Buffer.alloc(Math.max(0, width - digits.length)), digits]);
  }

  /** A length in the new format, whose first byte has been read. */
  length(first: number): number {
    if (first === 255) return this.uint(4);
    return first < 192 ? first : ((first - 192) << 8) + this.uint() + 192;
  }
}

/** Joins single bytes and runs of them. */
export function join(...parts: (number | Buffer)[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : part)));
}

export function uint(value: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  bytes.writeUIntBE(value, 0, length);
  return bytes;
}

export function mpi(digits: Buffer): Buffer {
  const bare = digits.subarray(Math.max(0, digits.findIndex(Boolean)));
  return join(uint(8 * bare.length - (Math.clz32(bare.readUInt8()) - 24), 2), bare);
}

export function packet(tag: number, body: Buffer): Buffer {
  return join(0xc0 | tag, body.length < 192 ? body.length : join(255, uint(body.length, 4)), body);
}

function readPacket(reader: Reader): Packet {
  const first = reader.uint();
  if (first < 0x80) throw new Error('this is not OpenPGP data');
  if (first < 0xc0) {
    const length = (first & 3) === 3 ? reader.left : reader.uint(1 << (first & 3));
    return { tag: (first >> 2) & 15, body: reader.bytes(length) };
  }
  const parts: Buffer[] = [];
  let size = reader.uint();
  for (; size >= 224 && size < 255; size = reader.uint())
    parts.push(reader.bytes(2 ** (size & 31)));
  return { tag: first & 63, body: Buffer.concat([...parts, reader.bytes(reader.length(size))]) };
}

export function packetsIn(bytes: Buffer): Packet[] {
  const reader = new Reader(bytes);
  const packets: Packet[] = [];
  while (reader.left > 0) packets.push(readPacket(reader));
  return packets;
}

/** The packets of a message, out of one layer of compression if it has one. */
export function unpack(bytes: Buffer): Packet[] {
  const packets = packetsIn(bytes);
  const compressed = packets.find(({ tag }) => tag === TAG.compressed)?.body;
  if (!compressed) return packets;
  const [algorithm, data] = [compressed[0], compressed.subarray(1)];
  if (algorithm === 0) return packetsIn(data);
  const inflate = algorithm === 1 ? inflateRawSync : algorithm === 2 ? inflateSync : undefined;
  if (!inflate) throw new Error('only ZIP and ZLIB compression are known');
  return packetsIn(inflate(data, { maxOutputLength: MAX_INFLATED_BYTES }));
}

export function bodyOf(packets: readonly Packet[], wanted: keyof typeof TAG): Buffer {
  const found = packets.find(({ tag }) => tag === TAG[wanted]);
  if (!found) throw new Error(`there is no ${wanted} packet`);
  return found.body;
}

/** Binary data with no name and no date. */
export function literal(data: Buffer): Buffer {
  return packet(TAG.literal, join(0x62, 0, uint(0, 4), data));
}

export function literalIn(packets: readonly Packet[]): Buffer {
  const reader = new Reader(bodyOf(packets, 'literal'));
  reader.bytes(1);
  reader.bytes(reader.uint() + 4);
  return reader.bytes(reader.left);
}
