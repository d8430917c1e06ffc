import type { Reply } from './spec.js';

// The spec once more, a byte at a time. It shares no code with the server that it checks.

/** The text of an INFO or the data of a photo, as far as it has come. */
export class Content {
  length = 0;
  // A robot may announce any length, so room is made only as the bytes come.
  private room = Buffer.alloc(64);

  constructor(readonly kind: 'login' | 'info' | 'photo') {}

  get bytes(): Buffer {
    return this.room.subarray(0, this.length);
  }

  get endsLine(): boolean {
    return this.room[this.length - 2] === 0x0d && this.room[this.length - 1] === 0x0a;
  }

  add(byte: number): void {
    if (this.length === this.room.length) this.room = Buffer.concat([this.room], 2 * this.length);
    this.room[this.length++] = byte;
  }
}

/** A reply that a robot has earned. */
export interface DueReply {
  readonly reply: Reply;
  /** How many bytes the robot had sent when it did. */
  readonly atByte: number;
  /** What it is the reply to. */
  readonly content: Content | undefined;
}

/** Each `yield` takes the next byte. */
type Reading<T = void> = Generator<void, T, number>;

/** Follows what one robot sends, and lists the replies that the spec calls for. */
export class SessionModel {
  readonly due: DueReply[] = [];
  /** The last reply that is due ends the connection. */
  isOver = false;
  name: Buffer = Buffer.alloc(0);
  /** Of the message under way. */
  content: Content | undefined;
  private bytesRead = 0;
  private bytesAnswered = 0;
  private readonly reading = this.dialogue();

  constructor() {
    this.reading.next();
  }

  get isInMessage(): boolean {
    return this.bytesRead > this.bytesAnswered;
  }

  robotSent(bytes: Buffer): void {
    for (const byte of bytes) {
      if (this.isOver) return;
      this.bytesRead++;
      this.isOver = this.reading.next(byte).done === true;
    }
  }

  private earn(reply: Reply): void {
    this.due.push({ reply, atByte: this.bytesRead, content: this.content });
    this.bytesAnswered = this.bytesRead;
    this.content = undefined;
  }

  private *dialogue(): Reading {
    this.earn('login');
    const name = (this.name = yield* this.line('login'));
    this.earn('askPassword');
    const password = (yield* this.line('login')).toString('latin1').replace(/^0+/, '');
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
      yield* this.line('info');
      this.earn('ok');
      return true;
    }
    let digits = '';
    let next = String.fromCharCode(yield);
    for (; /\d/.test(next); next = String.fromCharCode(yield)) digits += next;
    if (next !== ' ' || Number(digits) === 0) return false;
    yield* this.photo(Number(digits));
    return true;
  }

  private *line(kind: Content['kind']): Reading<Buffer> {
    const line = (this.content = new Content(kind));
    while (!line.endsLine) line.add(yield);
    line.length -= 2;
    return line.bytes;
  }

  private *photo(length: number): Reading {
    const photo = (this.content = new Content('photo'));
    while (photo.length < length) photo.add(yield);
    let checksum = 0;
    for (let left = 4; left > 0; left--) checksum = 256 * checksum + (yield);
    this.earn(checksum === total(photo.bytes) % 2 ** 32 ? 'ok' : 'badChecksum');
  }
}

function total(bytes: Buffer): number {
  return bytes.reduce((sum, byte) => sum + byte, 0);
}
