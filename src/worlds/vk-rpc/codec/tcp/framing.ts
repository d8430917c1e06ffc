// length, sequence number, type, body, checksum; and once encrypted, alignment.
import { createCipheriv, createDecipheriv, type Cipher, type Decipher } from 'node:crypto';
import { ByteQueue, FrameError } from '../../../../actors/framing.js';
import { crc32 } from '../checksums.js';
import { MAX_MESSAGE_BYTES } from '../rpc/index.js';
import { attempt, hex, Reader, Writer } from '../tl.js';
import type { AesKey } from './derivation.js';
import { PACKET, readPacket, writePacket, type Packet } from './packets.js';

const NONCE_SEQ = -2;
const HANDSHAKE_SEQ = -1;
const HEADER_BYTES = 12;
const OVERHEAD_BYTES = 16;
const BLOCK_BYTES = 16;
const FILLER = 4;
const MAX_FILLERS = 3;
const MAX_GREETING_BYTES = 1023;

/** Frames one direction of a connection. */
export class Packer {
  /** For the packets after Handshake. */
  checksum = crc32;
  seq = NONCE_SEQ;
  private cipher: Cipher | undefined;

  /** For the packets after Nonce. */
  encryptWith({ key, iv }: AesKey): void {
    this.cipher = createCipheriv('aes-256-cbc', key, iv).setAutoPadding(false);
  }

  /** One write: under encryption it ends on a whole block. A Nonce goes by itself. */
  pack(packets: readonly Packet[]): Buffer {
    const cipher = this.seq === NONCE_SEQ ? undefined : this.cipher;
    const writer = new Writer(96 * packets.length);
    for (const packet of packets) {
      const start = writer.length;
      const checksum = this.seq < 0 ? crc32 : this.checksum;
      writePacket(writer.nat(0).nat(this.seq++), packet);
      writer.patch(start, writer.length - start + 4);
      writer.nat(checksum(writer.bytes(start)));
      if (cipher) writer.zeros(-writer.length & 3);
    }
    while (cipher && writer.length % BLOCK_BYTES !== 0) writer.nat(FILLER);
    return cipher ? cipher.update(writer.bytes()) : writer.bytes();
  }
}

/** Reads one direction of a connection. It checks a header before it waits for the body. */
export class Unpacker {
  /** For the packets after Handshake. */
  checksum = crc32;
  /** The length of the packet whose header has come, but not its end. */
  awaitedBytes = 0;
  private seq = NONCE_SEQ;
  private readonly queue = new ByteQueue();
  /** How much of the queue has been read. */
  private at = 0;
  private fillers = 0;
  private decipher: Decipher | undefined;
  private undecipheredBytes = 0;

  constructor(private readonly limitBytes = MAX_MESSAGE_BYTES) {}

  get isMidPacket(): boolean {
    return this.queue.held.length > this.at || this.undecipheredBytes > 0;
  }

  /** For all that follows the last packet, whether it has arrived or not. */
  decryptWith({ key, iv }: AesKey): void {
    const rest = this.queue.take(Infinity).subarray(this.at);
    this.at = 0;
    this.decipher = createDecipheriv('aes-256-cbc', key, iv).setAutoPadding(false);
    this.push(rest);
  }

  push(chunk: Buffer): void {
    if (this.decipher)
      this.undecipheredBytes = (this.undecipheredBytes + chunk.length) % BLOCK_BYTES;
    this.queue.push(this.decipher?.update(chunk) ?? chunk);
  }

  /** The next whole packet. Throws a FrameError that names the broken rule. */
  next(): Packet | undefined {
    const packet = this.read();
    if (!packet) {
      this.queue.take(this.at);
      this.at = 0;
    }
    return packet;
  }

  private read(): Packet | undefined {
    const { held } = this.queue;
    this.skipFillers(held);
    const { at } = this;
    if (held.length - at < HEADER_BYTES) return undefined;
    const length = held.readUInt32LE(at);
    const broken = this.ruleBrokenBy(length, held.readInt32LE(at + 4), held.readUInt32LE(at + 8));
    if (broken) throw new FrameError(broken);
    const [end, padding] = [at + length, this.decipher ? -length & 3 : 0];
    this.awaitedBytes = held.length < end + padding ? length : 0;
    if (this.awaitedBytes > 0) return undefined;

    const checked = held.subarray(at, end - 4);
    if ((this.seq < 0 ? crc32 : this.checksum)(checked) !== held.readUInt32LE(end - 4)) {
      throw new FrameError(`packet ${this.seq} has a wrong checksum`);
    }
    if (padding > 0 && held.readUIntLE(end, padding) !== 0) {
      throw new FrameError('a packet is aligned with zero bytes');
    }
    this.at = end + padding;
    this.fillers = 0;
    this.seq++;
    const reader = new Reader(checked);
    reader.skip(8);
    return attempt(() => readPacket(reader), unreadable);
  }

  private skipFillers(held: Buffer): void {
    if (!this.decipher) return;
    for (; held.length - this.at >= 4 && held.readUInt32LE(this.at) === FILLER; this.at += 4) {
      if (++this.fillers > MAX_FILLERS) throw new FrameError('at most 3 words fill a block');
    }
  }

  private ruleBrokenBy(length: number, seq: number, tag: number): string | undefined {
    const limitBytes = this.seq < 0 ? MAX_GREETING_BYTES : this.limitBytes;
    const greeting = this.seq === NONCE_SEQ ? 'nonce' : 'handshake';
    let rule: string | undefined;
    if (length < OVERHEAD_BYTES || length > limitBytes) {
      rule = `packet ${this.seq} is ${OVERHEAD_BYTES} to ${limitBytes} bytes long, not ${length}`;
    } else if (seq !== (this.seq | 0)) {
      rule = `the next sequence number is ${this.seq}, not ${seq}`;
    } else if (this.seq < 0 && tag !== PACKET[greeting]) {
      rule = `packet ${this.seq} is a ${greeting}, not of type ${hex(tag)}`;
    }
    return rule && this.decipher && this.seq === HANDSHAKE_SEQ
      ? 'the Handshake cannot be decrypted: the two keys probably share their id and differ after it'
      : rule;
  }
}

function unreadable(reason: string): never {
  throw new FrameError(`a packet of the transport cannot be read: ${reason}`);
}
