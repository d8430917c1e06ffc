import { defer, mergeMap, type OperatorFunction } from 'rxjs';
import { ByteQueue, endingWith, frames } from '../../actors/framing.js';
import type { Codec } from '../../actors/link.js';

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
  | ({ readonly type: LineKind } & Piece)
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
export type Downlink = { readonly type: Reply } | { readonly type: 'junk'; readonly text: string };

export type Message = Uplink | Downlink;

/** A whole line, in UTF-8. */
export function line(type: LineKind, text: string): Uplink {
  return { type, bytes: Buffer.from(text), first: true, last: true };
}

const CR = 13;
const KEYWORDS = ['INFO ', 'FOTO '];
/** How much of a garbled length is quoted. */
const MAX_QUOTED = 40;

/** Yields each message, and `undefined` when it needs more input. */
type Reading<T = void> = Generator<Uplink | undefined, T>;

/** Reads a robot's stream. It holds a few bytes at most, so no message is too long for it. */
function* readUplink(input: ByteQueue): Reading {
  yield* readLine(input, 'name');
  yield* readLine(input, 'password');
  let text;
  while (!text) text = yield* readMessage(input);
  yield { type: 'garbled', text };
  for (;;) yield* readSome(input, Infinity);
}

/** Returns the start of the message if that breaks the syntax. */
function* readMessage(input: ByteQueue): Reading<string | void> {
  let text = '';
  while (!KEYWORDS.includes(text)) {
    text += (yield* readSome(input, 1)).toString('latin1');
    if (!KEYWORDS.some((keyword) => keyword.startsWith(text))) return text;
  }
  if (text === 'INFO ') return yield* readLine(input, 'info');
  let length = 0;
  for (;;) {
    const character = (yield* readSome(input, 1)).toString('latin1');
    text = text.slice(0, MAX_QUOTED) + character;
    if (character === ' ' && length > 0) return yield* readPhoto(input, length);
    if (character < '0' || character > '9') return text;
    // No connection lasts long enough to tell a greater length from this one.
    length = Math.min(10 * length + Number(character), Number.MAX_SAFE_INTEGER);
  }
}

function* readLine(input: ByteQueue, type: LineKind): Reading {
  for (let first = true; ;) {
    const end = input.held.indexOf(CRLF);
    const last = end >= 0;
    // A CR at the end of a read is held back, since an LF may follow.
    const bytes = input.take(last ? end : input.held.length - Number(input.held.at(-1) === CR));
    if (last || bytes.length > 0) yield { type, bytes, first, last };
    if (last) break;
    first &&= bytes.length === 0;
    yield;
  }
  input.take(CRLF.length);
}

function* readPhoto(input: ByteQueue, length: number): Reading {
  yield { type: 'foto', length };
  for (let left = length; left > 0;) {
    const bytes = yield* readSome(input, left);
    left -= bytes.length;
    yield { type: 'data', bytes };
  }
  while (input.held.length < CHECKSUM_BYTES) yield;
  yield { type: 'checksum', sum: input.take(CHECKSUM_BYTES).readUInt32BE() };
}

function* readSome(input: ByteQueue, maxBytes: number): Reading<Buffer> {
  while (input.held.length === 0) yield;
  return input.take(maxBytes);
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
    const input = new ByteQueue();
    const reading = readUplink(input);
    return chunk$.pipe(
      mergeMap(function* (chunk) {
        input.push(chunk);
        for (let message; (message = reading.next().value);) yield message;
      }),
    );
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
    measure: endingWith('\n'),
    limitBytes: MAX_REPLY_BYTES,
    parse: parseReply,
    overflow: parseReply,
  }),
  encode: encodeUplink,
};
