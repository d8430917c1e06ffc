import { MAX_DATAGRAM_BYTES } from '../../../actors/network.js';
import type { DatagramCodec } from '../../../actors/port.js';
import { crc16 } from './crc.js';

export const HEADER_BYTES = 11;
export const MAX_FRAGMENT_BYTES = MAX_DATAGRAM_BYTES - HEADER_BYTES;
export const SEQUENCE_SPACE = 2 ** 32;

const [ACK, SYN, FIN, ERR, SFS, LFG, FTR] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02];
const CRC_AT = 9;
const NO_DATA = Buffer.alloc(0);

const FLAGS = {
  syn: SYN,
  synAck: SYN | ACK,
  ack: ACK,
  fin: FIN,
  err: ERR,
  fragmentSize: SFS,
  text: 0,
  lastText: LFG,
  fileAck: FTR | ACK,
  fileErr: FTR | ERR,
  file: FTR,
  lastFile: FTR | LFG,
  // Numbers and data tell these two from `ack` and `fileAck`.
  heartbeat: ACK,
  fileHeader: FTR | ACK,
};

export type Kind = keyof typeof FLAGS;

export interface Packet {
  readonly type: Kind;
  readonly ack: number;
  readonly sequence: number;
  readonly data: Buffer;
  /** A bit of the data to flip once the checksum is made, to try the peer. */
  readonly flip?: number;
}

export interface Damaged {
  readonly type: 'damaged';
  readonly sequence: number;
  readonly ofFile: boolean;
}

export type Message = Packet | Damaged | { readonly type: 'malformed'; readonly rule: string };

/** What the checksum covers. */
export type Coverage = 'data' | 'packet';

const KINDS = Object.keys(FLAGS).filter((key): key is Kind => key in FLAGS);

export function packet(type: Kind, sequence: number, ack = 0, data: Buffer = NO_DATA): Packet {
  return { type, ack, sequence, data };
}

/** An ACK repeats the number in both fields, but never looks like a heartbeat. */
export function answer(type: 'ack' | 'fileAck' | 'err' | 'fileErr', sequence: number): Packet {
  return packet(type, sequence || 1, sequence);
}

export function following(sequence: number): number {
  return (sequence + 1) % SEQUENCE_SPACE;
}

function checksum(bytes: Buffer, coverage: Coverage): number {
  const header = bytes.subarray(0, coverage === 'packet' ? CRC_AT : 0);
  return crc16(header, bytes.subarray(HEADER_BYTES));
}

export function encode({ type, ack, sequence, data, flip }: Packet, coverage: Coverage): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES), data]);
  bytes.writeUInt32BE(ack, 0);
  bytes.writeUInt32BE(sequence, 4);
  bytes.writeUInt8(FLAGS[type], 8);
  bytes.writeUInt16BE(checksum(bytes, coverage), CRC_AT);
  if (flip !== undefined) {
    const at = HEADER_BYTES + (flip >> 3);
    bytes.writeUInt8(bytes.readUInt8(at) ^ (0x80 >> (flip & 7)), at);
  }
  return bytes;
}

export function decode(bytes: Buffer, coverage: Coverage): Message {
  const malformed = (rule: string): Message => ({ type: 'malformed', rule });
  if (bytes.length < HEADER_BYTES) return malformed(`a header is ${HEADER_BYTES} bytes long`);
  const [ack, sequence, flags] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4), bytes.readUInt8(8)];
  const data = bytes.subarray(HEADER_BYTES);
  if (bytes.readUInt16BE(CRC_AT) !== checksum(bytes, coverage)) {
    // Two ends that disagree on the checksum must not trade ERRs for ever.
    if (flags & ERR) return malformed('an ERR carries the right checksum');
    return { type: 'damaged', sequence, ofFile: Boolean(flags & FTR) };
  }
  const type = flags === (FIN | ACK) ? 'fin' : KINDS.find((kind) => FLAGS[kind] === flags);
  if (!type) return malformed(`the flags 0x${flags.toString(16)} do not go together`);
  if (type === 'ack' && ack === 0 && sequence === 0) return packet('heartbeat', 0);
  return packet(type === 'fileAck' && data.length > 0 ? 'fileHeader' : type, sequence, ack, data);
}

export function codecFor(coverage: Coverage): DatagramCodec<Message, Packet> {
  return {
    decode: (bytes) => decode(bytes, coverage),
    encode: (message) => encode(message, coverage),
  };
}

export interface FileHeader {
  readonly fragments: number;
  readonly name: string;
}

export function formatFileHeader({ fragments, name }: FileHeader): Buffer {
  return Buffer.from(`${fragments}:${name}`);
}

export function parseFileHeader(data: Buffer): FileHeader | undefined {
  const [, count, name] = /^(\d{1,9}):(.{0,1000})$/s.exec(data.toString()) ?? [];
  return name !== undefined && Number(count) > 0 ? { fragments: Number(count), name } : undefined;
}

export function parseFragmentSize(text: string): number | undefined {
  const size = /^\d{1,5}$/.test(text) ? Number(text) : 0;
  return size >= 1 && size <= MAX_FRAGMENT_BYTES ? size : undefined;
}
