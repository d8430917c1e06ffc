import { createHash } from 'node:crypto';
import type { Entry } from '../../actors/journal.js';
import { toJson } from '../trace/json.js';

const BLOCK_BYTES = 16 * 1024;
const MAX_NAMES = 0xffff;

/** SHA-256 over a run's entries and their times. Hashing by the block is several times cheaper. */
export class Digest {
  private readonly hash = createHash('sha256');
  private readonly block = Buffer.allocUnsafe(BLOCK_BYTES);
  private readonly view = new DataView(this.block.buffer, this.block.byteOffset, BLOCK_BYTES);
  private readonly names = new Map<string, number>();
  private used = 0;

  add(entry: Entry): void {
    switch (entry.type) {
      case 'event':
        return this.head(entry, entry.actor, entry.event);
      case 'sent':
      case 'read':
        this.head(entry, entry.link, entry.type);
        return this.bytes(entry.bytes);
      // What was heard or decided shows in the bytes, and logs and errors may name paths.
      case 'heard':
      case 'decision':
      case 'log':
      case 'stderr':
      case 'error':
        return;
      case 'open':
      case 'close':
        return this.head(entry, entry.link, entry.type);
      case 'file':
        this.head(entry, entry.name, entry.type);
        return entry.bytes && this.bytes(entry.bytes);
      case 'exit':
        return this.head(entry, String(entry.status), entry.type);
      case 'start':
        return this.head(entry, '', entry.type);
      case 'note':
        this.head(entry, '', entry.type);
        return this.text(toJson(entry.note));
      default:
        return this.text(JSON.stringify(entry));
    }
  }

  /** The digest so far. */
  hex(): string {
    this.room(BLOCK_BYTES);
    return this.hash.copy().digest('hex').slice(0, 32);
  }

  private head({ t, host }: Entry, subject: string, kind: string): void {
    this.room(8);
    this.view.setFloat64(this.used, t);
    this.used += 8;
    this.name(host);
    this.name(subject);
    this.name(kind);
  }

  /** A name is spelled out once, and from then on is its number. */
  private name(name: string): void {
    const number = this.names.get(name);
    this.room(2);
    this.view.setUint16(this.used, number ?? 0);
    this.used += 2;
    if (number !== undefined) return;
    if (this.names.size < MAX_NAMES) this.names.set(name, this.names.size + 1);
    this.text(name);
  }

  private text(text: string): void {
    if (3 * text.length + 4 > BLOCK_BYTES) return this.bytes(Buffer.from(text));
    this.room(3 * text.length + 4);
    const length = this.block.write(text, this.used + 4);
    this.view.setUint32(this.used, length);
    this.used += 4 + length;
  }

  private bytes(bytes: Buffer): void {
    this.room(bytes.length + 4);
    this.view.setUint32(this.used, bytes.length);
    this.used += 4;
    if (this.used + bytes.length > BLOCK_BYTES) {
      this.room(BLOCK_BYTES);
      this.hash.update(bytes);
    } else {
      this.block.set(bytes, this.used);
      this.used += bytes.length;
    }
  }

  private room(length: number): void {
    if (this.used + length <= BLOCK_BYTES) return;
    this.hash.update(this.block.subarray(0, this.used));
    this.used = 0;
  }
}
