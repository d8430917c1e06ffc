import { CHECKSUM_BYTES, CRLF, type LineKind, type Uplink } from './messages.js';

const CR = 13;
const NOTHING = Buffer.alloc(0);
const KEYWORDS = ['INFO ', 'FOTO '];
/** How much of a garbled length is quoted. */
const MAX_QUOTED = 40;

/** Consumes the start of `input`, and returns how many bytes that was. */
type Phase = (input: Buffer) => number;

/** Reads a robot's stream. It holds a few bytes at most, so no message is too long for it. */
export class UplinkReader {
  private phase = this.line('name', () => this.line('password', () => this.keyword()));
  private readonly messages: Uplink[] = [];

  read(chunk: Buffer): Uplink[] {
    for (let at = 0; at < chunk.length;) at += this.phase(chunk.subarray(at));
    return this.messages.splice(0);
  }

  private line(type: LineKind, next: () => Phase): Phase {
    let first = true;
    /** The last read ended in a CR, which is data unless an LF follows. */
    let heldCr = false;
    const piece = (bytes: Buffer, last: boolean): void => {
      if (bytes.length === 0 && !last) return;
      if (last) this.phase = next();
      this.messages.push({ type, bytes, first, last });
      first = false;
    };
    return (input) => {
      if (heldCr && input[0] === CRLF.charCodeAt(1)) {
        piece(NOTHING, true);
        return 1;
      }
      if (heldCr) piece(Buffer.of(CR), false);
      const end = input.indexOf(CRLF);
      heldCr = end < 0 && input.at(-1) === CR;
      piece(input.subarray(0, end < 0 ? input.length - Number(heldCr) : end), end >= 0);
      return end < 0 ? input.length : end + CRLF.length;
    };
  }

  private keyword(): Phase {
    let text = '';
    return (input) => {
      text += input.toString('latin1', 0, 1);
      if (text === 'INFO ') this.phase = this.line('info', () => this.keyword());
      else if (text === 'FOTO ') this.phase = this.length();
      else if (!KEYWORDS.some((keyword) => keyword.startsWith(text))) this.garbled(text);
      return 1;
    };
  }

  private length(): Phase {
    let text = 'FOTO ';
    let length = 0;
    return (input) => {
      for (const [at, byte] of input.entries()) {
        const character = String.fromCharCode(byte);
        text = text.slice(0, MAX_QUOTED) + character;
        if (character >= '0' && character <= '9') {
          // No connection lasts long enough to tell a greater length from this one.
          length = Math.min(10 * length + Number(character), Number.MAX_SAFE_INTEGER);
          continue;
        }
        if (character === ' ' && length > 0) this.photo(length);
        else this.garbled(text);
        return at + 1;
      }
      return input.length;
    };
  }

  private photo(length: number): void {
    let left = length;
    this.phase = (input) => {
      const bytes = input.subarray(0, left);
      left -= bytes.length;
      if (left === 0) this.phase = this.checksum();
      this.messages.push({ type: 'data', bytes });
      return bytes.length;
    };
    this.messages.push({ type: 'foto', length });
  }

  private checksum(): Phase {
    let [sum, left] = [0, CHECKSUM_BYTES];
    return (input) => {
      sum = 256 * sum + input.readUInt8(0);
      if (--left > 0) return 1;
      this.phase = this.keyword();
      this.messages.push({ type: 'checksum', sum });
      return 1;
    };
  }

  private garbled(text: string): void {
    this.phase = (rest) => rest.length;
    this.messages.push({ type: 'garbled', text });
  }
}
