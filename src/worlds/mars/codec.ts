import { defer, mergeMap, type OperatorFunction } from 'rxjs';
import { endingWith, frames } from '../../actors/framing.js';
import type { Codec } from '../../actors/link.js';
import { quoted } from '../../actors/printable.js';

export const CRLF = '\r\n';
const CHECKSUM_BYTES = 4;

/** A line has no limit, so it is handed on in pieces as it arrives, without its CR LF. */
export interface Piece {
  readonly bytes: Buffer;
  readonly first: boolean;
  readonly last: boolean;
}

type LineKind = 'name' | 'password' | 'info';

/** From a robot. A photo is a `foto`, any number of `data`, and a `checksum`. */
export type Uplink =
  | { [K in LineKind]: { readonly type: K } & Piece }[LineKind]
  | { readonly type: 'foto'; readonly length: number }
  | { readonly type: 'data'; readonly bytes: Buffer }
  | { readonly type: 'checksum'; readonly sum: number }
  /** The start of a message, up to the byte that cannot continue it. */
  | { readonly type: 'garbled'; readonly text: string };

export const REPLIES = {
  login: '200 LOGIN',
  askPassword: '201 PASSWORD',
  ok: '202 OK',
  badChecksum: '300 BAD CHECKSUM',
  loginFailed: '500 LOGIN FAILED',
  syntaxError: '501 SYNTAX ERROR',
  timeout: '502 TIMEOUT',
} as const;

export type Reply = keyof typeof REPLIES;

export const ALL_REPLIES = Object.keys(REPLIES).filter((key): key is Reply => key in REPLIES);

/** From the satellite. */
export type Downlink =
  { [R in Reply]: { readonly type: R } }[Reply] | { readonly type: 'junk'; readonly text: string };

export type Message = Uplink | Downlink;

/** A whole line. A string stands for its UTF-8 bytes. */
export function line(type: LineKind, text: Buffer | string): Uplink {
  return { type, bytes: Buffer.from(text), first: true, last: true };
}

export function describe(message: Message): string {
  switch (message.type) {
    case 'name':
    case 'password':
    case 'info': {
      const { type, bytes, first, last } = message;
      return `${first ? type.replace('info', 'INFO') : '…'} ${quoted(bytes)}${last ? '' : ' …'}`;
    }
    case 'foto':
      return `FOTO ${message.length}`;
    case 'data':
      return `… ${message.bytes.length} bytes of the photo`;
    case 'checksum':
      return `checksum ${message.sum}`;
    case 'garbled':
    case 'junk':
      return `${message.type} ${quoted(message.text)}`;
    default:
      return REPLIES[message.type];
  }
}

const CR = 13;
const NOTHING = Buffer.alloc(0);
const KEYWORDS = ['INFO ', 'FOTO '];
/** How much of a garbled length is quoted. */
const MAX_QUOTED = 40;

/** Consumes the start of `input`, and returns how many bytes that was. */
type Phase = (input: Buffer) => number;

/** Reads a robot's stream. It holds a few bytes at most, so no message is too long for it. */
class UplinkReader {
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

const MAX_REPLY_BYTES = 256;

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

export function encodeUplink(message: Uplink): Buffer {
  switch (message.type) {
    case 'foto':
      return latin1(`FOTO ${message.length} `);
    case 'data':
      return message.bytes;
    case 'checksum': {
      const bytes = Buffer.allocUnsafe(CHECKSUM_BYTES);
      bytes.writeUInt32BE(message.sum);
      return bytes;
    }
    case 'garbled':
      return latin1(message.text);
    default: {
      const { type, bytes, first, last } = message;
      const keyword = type === 'info' && first ? 'INFO ' : '';
      return Buffer.concat([latin1(keyword), bytes, latin1(last ? CRLF : '')]);
    }
  }
}

const decodeUplink: OperatorFunction<Buffer, Uplink> = (chunk$) =>
  defer(() => {
    const reader = new UplinkReader();
    return chunk$.pipe(mergeMap((chunk) => reader.read(chunk)));
  });

/** The spec's table can be read as putting a space before the CR LF, and some servers do. */
export function parseReply(frame: Buffer): Downlink {
  const text = frame.toString('latin1').replace(/ ?\r\n$/, '');
  const type = ALL_REPLIES.find((reply) => REPLIES[reply] === text);
  return type ? { type } : { type: 'junk', text };
}

export const serverCodec: Codec<Uplink, Downlink> = {
  decode: decodeUplink,
  encode: (reply) => latin1((reply.type === 'junk' ? reply.text : REPLIES[reply.type]) + CRLF),
};

export const roverCodec: Codec<Downlink, Uplink> = {
  decode: frames({
    measure: endingWith(CRLF),
    limitBytes: MAX_REPLY_BYTES,
    parse: parseReply,
    overflow: parseReply,
  }),
  encode: encodeUplink,
};
