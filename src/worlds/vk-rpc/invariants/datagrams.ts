import { createDecipheriv, type Decipher } from 'node:crypto';
import { aesKeyFrom } from './keys.js';
import { crc32c, isBitSet, parsed, type Fields } from './tl.js';

const HEADER = 0x00a8e945;
const UNRELIABLE = 0xffffffff;
const OBSOLETE = [0x6f4ac134, 0x1adb0f4e, 0xb340010b];

/** A piece of a message that has `parts` pieces from `first` on, and `messageBytes` in all. */
export interface Part {
  readonly seq: number;
  readonly bytes: Buffer;
  readonly first: number;
  readonly parts: number;
  readonly messageBytes: number;
}

export interface Datagram {
  readonly generation: number;
  /** All parts up to this one have come, and so have those that are listed. */
  readonly ackPrefix: number;
  readonly acks: readonly (readonly [from: number, to: number])[];
  readonly parts: readonly Part[];
  /** It says that a connection is over. */
  readonly isObsolete: boolean;
}

/** The two pids as the sender names them, and the generation. */
type Pids = readonly [Buffer, Buffer, Buffer];

/** Decrypts a run's datagrams, each once, with the keys of whoever sent or read it. */
export class DatagramReader {
  private readonly byHash = new Map<bigint, Pids>();
  private readonly hashed = new Set<string>();
  private readonly ciphers = new Map<string, Decipher>();
  private readonly known = new WeakMap<Buffer, Datagram>();

  /** The datagram, or what is wrong with it. Nothing, if its connection began before the journal did. */
  read(bytes: Buffer, keys: readonly Buffer[]): Datagram | string | undefined {
    const known = this.known.get(bytes);
    if (known) return known;
    if (
      bytes.length < 12 ||
      crc32c(bytes.subarray(0, -4)) !== bytes.readUInt32LE(bytes.length - 4)
    ) {
      return 'a datagram with a wrong checksum';
    }
    const opened = parsed(bytes.subarray(0, -4), (fields) => ({ it: this.open(fields, keys) }));
    if (typeof opened?.it === 'object') this.known.set(bytes, opened.it);
    return opened ? opened.it : 'a datagram that ends too soon';
  }

  private open(fields: Fields, keys: readonly Buffer[]): Datagram | string | undefined {
    const [magic, flags, start] = [fields.word(), fields.word(), fields.rest];
    if (magic !== HEADER || isBitSet(flags, 0) === isBitSet(flags, 2))
      return 'a datagram with a wrong header';
    const named: Pids | undefined = isBitSet(flags, 0)
      ? [fields.take(12), fields.take(12), fields.take(4)]
      : undefined;
    const pids = named ?? this.byHash.get(fields.take(8).readBigUInt64LE());
    if (isBitSet(flags, 3)) fields.word();
    const repeated = start.subarray(0, start.length - fields.rest.length);
    const [iv, sealed] = [fields.take(32), fields.rest];
    if (sealed.subarray(-repeated.length).equals(repeated)) return 'a datagram in the clear';
    if (!pids) return undefined;
    if (named) this.learn(named);
    const [a, b, generation] = pids;
    // A hash does not say which of its two pids is the sender's.
    const ways = named
      ? [[a, b] as const]
      : ([
          [a, b],
          [b, a],
        ] as const);
    for (const [local, remote] of sealed.length % 16 === 0 ? ways : []) {
      for (const key of keys) {
        const plain = decrypt(
          this.cipherOf(Buffer.concat([local, key, remote, generation])),
          sealed,
          iv,
        );
        if (!plain.subarray(-repeated.length).equals(repeated)) continue;
        const contents = plain.subarray(0, -repeated.length);
        return (
          parsed(contents, (inner) => contentsOf(inner, generation.readUInt32LE())) ??
          'a datagram that ends too soon'
        );
      }
    }
    return 'a datagram that no key of its own decrypts';
  }

  private learn(pids: Pids): void {
    const [a, b, generation] = pids;
    const bytes = Buffer.concat([...[a, b].sort((x, y) => x.compare(y)), generation]);
    if (this.hashed.has(bytes.toString('hex'))) return;
    this.hashed.add(bytes.toString('hex'));
    this.byHash.set(crc64(bytes), pids);
  }

  private cipherOf(message: Buffer): Decipher {
    const name = message.toString('latin1');
    const cipher =
      this.ciphers.get(name) ??
      createDecipheriv('aes-256-ecb', aesKeyFrom(message), null).setAutoPadding(false);
    this.ciphers.set(name, cipher);
    return cipher;
  }
}

function contentsOf(fields: Fields, generation: number): Datagram | string {
  const flags = fields.word();
  const word = (bit: number): number | undefined =>
    isBitSet(flags, bit) ? fields.word() : undefined;
  [9, 10].forEach(word);
  const ackPrefix = word(13) ?? -1;
  const acks: [number, number][] = isBitSet(flags, 14) ? [[fields.word(), fields.word()]] : [];
  for (let left = word(15) ?? 0, seq; left > 0; left--) acks.push([(seq = fields.word()), seq]);
  const [single, from = single, count = 1, before = 0, after = 0, bytesBefore = 0, bytesAfter = 0] =
    [20, 21, 21, 22, 23, 24, 25].map(word);
  [30, 30, 31].forEach(word);
  const padding = [18, 19, 28, 29].reduce(
    (sum, bit, n) => sum + (isBitSet(flags, bit) ? 1 << n : 0),
    0,
  );
  const isObsolete = single === UNRELIABLE && OBSOLETE.includes(fields.word());
  const parts: Part[] = [];
  for (let n = 0; from !== undefined && single !== UNRELIABLE && n < count; n++) {
    const bytes = fields.take(
      count > 1 ? fields.word() : Math.max(0, fields.rest.length - padding),
    );
    const [isFirst, isLast] = [Number(n === 0), Number(n === count - 1)];
    const messageBytes = isFirst * bytesBefore + bytes.length + isLast * bytesAfter;
    parts.push({
      seq: from + n,
      bytes,
      first: from + n - isFirst * before,
      parts: isFirst * before + 1 + isLast * after,
      messageBytes,
    });
  }
  if (single !== UNRELIABLE && !fields.rest.equals(Buffer.alloc(padding)))
    return 'a datagram with wrong padding';
  return { generation, ackPrefix, acks, parts, isObsolete };
}

/** IGE: p[n] = decrypt(c[n] xor p[n-1]) xor c[n-1], where the IV is c[0] and then p[0]. */
function decrypt(aes: Decipher, sealed: Buffer, iv: Buffer): Buffer {
  const xor = (a: Buffer, b: Buffer): Buffer => Buffer.from(a.map((byte, n) => byte ^ (b[n] ?? 0)));
  let [cipher, plain] = [iv.subarray(0, 16), iv.subarray(16)];
  const blocks: Buffer[] = [];
  for (let at = 0; at < sealed.length; at += 16) {
    const block = sealed.subarray(at, at + 16);
    blocks.push((plain = xor(aes.update(xor(block, plain)), cipher)));
    cipher = block;
  }
  return Buffer.concat(blocks);
}

/** CRC-64/XZ. */
function crc64(bytes: Buffer): bigint {
  const ones = 2n ** 64n - 1n;
  const shift = (crc: bigint): bigint => (crc % 2n ? (crc / 2n) ^ 0xc96c5795d7870f42n : crc / 2n);
  return (
    ones ^
    [...bytes].reduce(
      (crc, byte) => [1, 2, 3, 4, 5, 6, 7, 8].reduce(shift, crc ^ BigInt(byte)),
      ones,
    )
  );
}
