// What the invariants need of TL and the two checksums, from the spec.

/** Reads little-endian fields. It throws a RangeError past the end. */
export class Fields {
  constructor(private bytes: Buffer) {}

  get rest(): Buffer {
    return this.bytes;
  }

  take(length: number): Buffer {
    if (length > this.bytes.length) throw new RangeError('it ends too soon');
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    return taken;
  }

  word(): number {
    return this.take(4).readUInt32LE();
  }

  /** As Latin-1. A length from 254 on takes three more bytes, and the whole is padded to a word. */
  string(): string {
    const first = this.take(1).readUInt8();
    const length = first < 254 ? first : this.take(3).readUIntLE(0, 3);
    const text = this.take(length).toString('latin1');
    this.take(-(length + (first < 254 ? 1 : 4)) & 3);
    return text;
  }
}

/** What `read` makes of some bytes, or nothing if they end too soon. */
export function parsed<T>(bytes: Buffer, read: (fields: Fields) => T): T | undefined {
  try {
    return read(new Fields(bytes));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function crcOf(polynomial: number): (bytes: Buffer) => number {
  const table = Array.from({ length: 256 }, (_, n) =>
    [1, 2, 3, 4, 5, 6, 7, 8].reduce((crc) => (crc & 1 ? polynomial ^ (crc >>> 1) : crc >>> 1), n),
  );
  return (bytes) =>
    ~bytes.reduce((crc, byte) => (table[(crc ^ byte) & 255] ?? 0) ^ (crc >>> 8), -1) >>> 0;
}

export const crc32 = crcOf(0xedb88320);
export const crc32c = crcOf(0x82f63b78);

export const isBitSet = (flags: number, bit: number): boolean => ((flags >>> bit) & 1) === 1;

/** A number as an error message shows it. */
export const hexOf = (value: number | bigint): string => value.toString(16);
