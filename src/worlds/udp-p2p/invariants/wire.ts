export const FLAG = { ACK: 0x80, SYN: 0x40, FIN: 0x20, ERR: 0x10, SFS: 0x08, LFG: 0x04, FTR: 0x02 };
export const RESEND_MS = 250;

const { ACK, SYN, FIN, ERR, SFS, LFG, FTR } = FLAG;

type Kind =
  'SYN' | 'SYN-ACK' | 'ACK' | 'ERR' | 'FIN' | 'heartbeat' | 'size' | 'text' | 'header' | 'fragment';

const KINDS = new Map<number, Kind>([
  [SYN, 'SYN'],
  [SYN | ACK, 'SYN-ACK'],
  [ACK, 'ACK'],
  [ACK | FTR, 'ACK'],
  [ERR, 'ERR'],
  [ERR | FTR, 'ERR'],
  [FIN, 'FIN'],
  [FIN | ACK, 'FIN'],
  [SFS, 'size'],
  [0, 'text'],
  [LFG, 'text'],
  [FTR, 'fragment'],
  [FTR | LFG, 'fragment'],
]);

export interface Packet {
  /** None if its flags do not go together. */
  readonly kind: Kind | undefined;
  readonly ack: number;
  readonly sequence: number;
  readonly flags: number;
  readonly checksum: number;
  readonly isDamaged: boolean;
  readonly data: Buffer;
}

/** As section 2.3 has it, bit by bit. */
function crcOf(...parts: readonly Buffer[]): number {
  let crc = 0xffff;
  for (const part of parts) {
    for (const byte of part) {
      crc ^= byte << 8;
      for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ ((crc >> 15) * 0x8005)) & 0xffff;
    }
  }
  return crc ^ 0xffff;
}

/** Ack (4 bytes), seq (4), flags (1), CRC (2), data. Nothing if it is shorter than that. */
export function parse(bytes: Buffer, coversHeader: boolean): Packet | undefined {
  if (bytes.length < 11) return undefined;
  const [ack, sequence, flags] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4), bytes.readUInt8(8)];
  const [checksum, data] = [bytes.readUInt16BE(9), bytes.subarray(11)];
  const isDamaged = checksum !== crcOf(bytes.subarray(0, coversHeader ? 9 : 0), data);
  let kind = KINDS.get(flags);
  if (flags === ACK && ack === 0 && sequence === 0) kind = 'heartbeat';
  if (flags === (ACK | FTR) && data.length > 0) kind = 'header';
  return { kind, ack, sequence, flags, checksum, isDamaged, data };
}

export const has = ({ flags }: Packet, flag: number): boolean => (flags & flag) !== 0;
export const after = (sequence: number): number => (sequence + 1) >>> 0;

/** A new number is up to half of all numbers ahead of the last. */
export const isLater = (sequence: number, last: number): boolean =>
  (sequence - last - 1) >>> 0 < 2 ** 31;

export interface Header {
  readonly fragments: number;
  readonly name: string;
}

export function headerIn({ data }: Packet): Header | undefined {
  const [, count, name = ''] = /^(\d{1,9}):(.{0,1000})$/s.exec(String(data)) ?? [];
  return Number(count) > 0 ? { fragments: Number(count), name } : undefined;
}

/** It must leave room for the header in a datagram. */
export function sizeIn({ data }: Packet): number | undefined {
  const size = /^\d{1,5}$/.test(String(data)) ? Number(String(data)) : 0;
  return size > 0 && size + 11 <= 65_507 ? size : undefined;
}
