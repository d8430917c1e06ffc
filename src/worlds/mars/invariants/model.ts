import type { Reply } from '../codec.js';

// The spec once more, a byte at a time. It shares no code with the server that it checks.

/** A reply that a robot has earned. */
export interface DueReply {
  readonly reply: Reply;
  /** How many bytes the robot had sent when it did. */
  readonly atByte: number;
  /** What must be stored before this reply. */
  readonly photo?: Buffer;
}

/** A robot may announce any length, so room is made only as the bytes come. */
const BLOCK_BYTES = 65_536;

/** Each `yield` takes the next byte. */
type Reading<T = void> = Generator<void, T, number>;

/** Follows what one robot sends, and lists the replies that the spec calls for. */
export class SessionModel {
  readonly due: DueReply[] = [];
  /** The last reply that is due ends the connection. */
  isOver = false;
  private bytesRead = 0;
  private readonly reading = this.dialogue();

  constructor() {
    this.reading.next();
  }

  robotSent(bytes: Buffer): void {
    for (const byte of bytes) {
      if (this.isOver) return;
      this.bytesRead++;
      this.isOver = this.reading.next(byte).done === true;
    }
  }

  private earn(reply: Reply, photo?: Buffer): void {
    this.due.push({ reply, atByte: this.bytesRead, photo });
  }

  private *dialogue(): Reading {
    this.earn('login');
    const name = yield* readLine();
    this.earn('askPassword');
    const password = (yield* readLine()).toString('latin1').replace(/^0+/, '');
    if (name.toString('latin1', 0, 5) !== 'Robot' || password !== String(total(name))) {
      return this.earn('loginFailed');
    }
    this.earn('ok');
    while (yield* this.message());
    this.earn('syntaxError');
  }

  /** False at the first byte that does not fit. */
  private *message(): Reading<boolean> {
    const initial = String.fromCharCode(yield);
    const rest = initial === 'I' ? 'NFO ' : initial === 'F' ? 'OTO ' : undefined;
    if (rest === undefined) return false;
    for (const wanted of rest) if (String.fromCharCode(yield) !== wanted) return false;
    if (initial === 'I') {
      yield* readLine();
      this.earn('ok');
      return true;
    }
    let digits = '';
    let next = String.fromCharCode(yield);
    for (; /\d/.test(next); next = String.fromCharCode(yield)) digits += next;
    if (next !== ' ' || Number(digits) === 0) return false;
    const photo = yield* readBytes(Number(digits));
    if ((yield* readBytes(4)).readUInt32BE() === total(photo) % 2 ** 32) this.earn('ok', photo);
    else this.earn('badChecksum');
    return true;
  }
}

function* readLine(): Reading<Buffer> {
  const bytes: number[] = [];
  while (bytes.at(-2) !== 0x0d || bytes.at(-1) !== 0x0a) bytes.push(yield);
  return Buffer.from(bytes.slice(0, -2));
}

function* readBytes(length: number): Reading<Buffer> {
  const blocks: Buffer[] = [];
  for (let left = length; left > 0; left -= BLOCK_BYTES) {
    const block = Buffer.alloc(Math.min(left, BLOCK_BYTES));
    for (let at = 0; at < block.length; at++) block[at] = yield;
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

function total(bytes: Buffer): number {
  return bytes.reduce((sum, byte) => sum + byte, 0);
}
