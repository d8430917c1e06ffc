// TL, the serialisation under everything here: little-endian words and strings padded to four bytes.

/** Bytes that are not the structure that they claim to be. */
export class TlError extends Error {}

const LONG_STRING = 254;
const padding = (length: number): number => -length & 3;

export class Reader {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** The next word, without taking it. */
  peek(): number | undefined {
    return this.left < 4 ? undefined : this.bytes.readUInt32LE(this.at);
  }

  nat(): number {
    return this.bytes.readUInt32LE(this.skip(4));
  }

  long(): bigint {
    return this.bytes.readBigInt64LE(this.skip(8));
  }

  raw(length = this.left): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  string(): Buffer {
    const first = this.bytes.readUInt8(this.skip(1));
    if (first > LONG_STRING) throw new TlError('a string is shorter than 16 MiB');
    const isLong = first === LONG_STRING;
    const text = this.raw(isLong ? this.bytes.readUIntLE(this.skip(3), 3) : first);
    this.skip(padding(text.length + (isLong ? 4 : 1)));
    return text;
  }

  vector<T>(item: (reader: Reader) => T): T[] {
    const count = this.nat();
    if (count * 4 > this.left) throw new TlError('a vector is longer than its message');
    return Array.from({ length: count }, () => item(this));
  }

  /** Passes over some bytes, and says where they began. */
  skip(length: number): number {
    if (length < 0 || length > this.left) throw new TlError('it ends too early');
    this.at += length;
    return this.at - length;
  }
}

export class Writer {
  length = 0;
  private buffer: Buffer;

  constructor(capacity = 128) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  /** Takes signed words too. */
  nat(value: number): this {
    this.room(4);
    this.length = this.buffer.writeInt32LE(value | 0, this.length);
    return this;
  }

  long(value: bigint): this {
    this.room(8);
    this.length = this.buffer.writeBigInt64LE(value, this.length);
    return this;
  }

  raw(bytes: Buffer): this {
    this.room(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  zeros(count: number): this {
    this.room(count);
    for (let i = 0; i < count; i++) this.buffer[this.length++] = 0;
    return this;
  }

  string(text: Buffer): this {
    const start = this.length;
    this.room(1);
    if (text.length < LONG_STRING) this.buffer[this.length++] = text.length;
    else this.nat(text.length * 256 + LONG_STRING);
    return this.raw(text).zeros(padding(this.length - start));
  }

  /** Fills in a word that was not known when it was written. */
  patch(at: number, value: number): void {
    this.buffer.writeInt32LE(value | 0, at);
  }

  bytes(from = 0): Buffer {
    return this.buffer.subarray(from, this.length);
  }

  private room(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * this.length + more + 64);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

export function hasBit(flags: number, bit: number): boolean {
  return ((flags >>> bit) & 1) === 1;
}

export function hex(word: number): string {
  return `0x${word.toString(16).padStart(8, '0')}`;
}

/** What `read` makes of some bytes, or else what `otherwise` makes of the reason why it cannot. */
export function attempt<T>(read: () => T, otherwise: (reason: string) => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof TlError) return otherwise(error.message);
    throw error;
  }
}
