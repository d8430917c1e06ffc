import { createHash } from 'node:crypto';
import type { Entry } from '../../actors/journal.js';
import { toJson } from '../trace/json.js';

const BLOCK_BYTES = 16 * 1024;

/** SHA-256 over a run's entries and their times. Hashing by the block is several times cheaper. */
export class Digest {
  private readonly hash = createHash('sha256');
  private readonly block = Buffer.allocUnsafe(BLOCK_BYTES);
  private readonly view = new DataView(this.block.buffer, this.block.byteOffset, BLOCK_BYTES);
  private used = 0;

  add(entry: Entry): void {
    // What was heard or decided shows in the bytes, and logs and errors may name paths.
    if (entry.type === 'heard' || entry.type === 'log' || entry.type === 'error') return;
    if (entry.type === 'decision' || entry.type === 'stderr') return;
    this.room(8);
    this.view.setFloat64(this.used, entry.t);
    this.used += 8;
    this.text(entry.type);
    this.text(entry.host);
    if (entry.type === 'event') {
      this.text(entry.actor);
      this.text(entry.event);
    } else if (entry.type === 'sent' || entry.type === 'read') {
      this.text(entry.link);
      this.bytes(entry.bytes);
    } else if (entry.type === 'file') {
      this.text(entry.name);
      if (entry.bytes) this.bytes(entry.bytes);
    } else if (entry.type === 'open' || entry.type === 'close') {
      this.text(entry.link);
    } else if (entry.type === 'exit') {
      this.text(String(entry.status));
    } else if (entry.type !== 'start') {
      this.bytes(Buffer.from(toJson(entry)));
    }
  }

  /** The digest so far. */
  hex(): string {
    this.room(BLOCK_BYTES);
    return this.hash.copy().digest('hex').slice(0, 32);
  }

  private text(text: string): void {
    if (text.length >= BLOCK_BYTES) return this.bytes(Buffer.from(text));
    this.room(text.length + 1);
    const { block } = this;
    let at = this.used;
    for (let i = 0; i < text.length; i++) block[at++] = text.charCodeAt(i);
    block[at++] = 0;
    this.used = at;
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
