import { filter, map, pipe, type OperatorFunction } from 'rxjs';
import { frames, type Measure } from '../../../actors/framing.js';
import type { Entry } from '../../../actors/journal.js';
import type { Codec } from '../../../actors/link.js';
import { cutOctets } from '../../engines/console/text.js';
import type { Note } from '../notes.js';
import {
  format,
  isLine,
  isNumeric,
  MAX_FRAME_BYTES,
  MAX_LINE_BYTES,
  parse,
  type IrcLine,
  type Junk,
  type LineBatch,
} from './line.js';

export * from './ctcp.js';
export * from './line.js';

/** What crosses a DCC connection: a chat's lines, a file's blocks, and the count of bytes received. */
export type DccText = { readonly type: 'text'; readonly text: string };
export type Block = { readonly type: 'block'; readonly bytes: Buffer };
export type Received = { readonly type: 'received'; readonly totalBytes: number };

export type Message = IrcLine | Junk | LineBatch | DccText | Block | Received;
export type IrcEntry = Entry<Message, Note>;

const [CR, LF] = [13, 10];

/** CR, LF or both end a line. */
export const lineLength: Measure = (held) => {
  for (let at = 0; at < held.length; at++) {
    if (held[at] === LF) return at + 1;
    if (held[at] === CR) return held[at + 1] === LF ? at + 2 : at + 1;
  }
  return undefined;
};

export function textOf(frame: Buffer): string {
  return frame.toString('latin1').replace(/\r?\n$|\r$/, '');
}

/** The lines of a stream that are not empty. */
const texts: OperatorFunction<Buffer, string> = pipe(
  frames({ measure: lineLength, limitBytes: MAX_FRAME_BYTES, parse: textOf }),
  filter((text) => /[^ ]/.test(text)),
);

/** XState keeps a table for every type of event that it has met, so a peer must not invent them. */
const COMMANDS = new Set(
  `ADMIN AWAY CAP CONNECT ERROR INFO INVITE ISON JOIN KICK KILL LINKS LIST LUSERS MODE MOTD NAMES
   NICK NOTICE OPER PART PASS PING PONG PRIVMSG QUIT REHASH RESTART SERVER SQUIT STATS SUMMON TIME
   TOPIC TRACE USER USERHOST USERS VERSION WALLOPS WHO WHOIS WHOWAS`.split(/\s+/),
);

function parseKnown(text: string): IrcLine | Junk {
  const message = parse(text);
  if (!isLine(message) || isNumeric(message) || COMMANDS.has(message.type)) return message;
  return { type: 'junk', rule: 'a command is one of the RFC’s', word: message.type };
}

function parseCut(text: string): IrcLine | Junk {
  const message = parseKnown(cutOctets(text, MAX_LINE_BYTES));
  return text.length > MAX_LINE_BYTES && isLine(message) ? { ...message, cut: true } : message;
}

export function encode(message: IrcLine): Buffer {
  return Buffer.from(`${cutOctets(format(message), MAX_LINE_BYTES)}\r\n`, 'latin1');
}

export const serverCodec: Codec<IrcLine | Junk, IrcLine> = {
  decode: pipe(texts, map(parseCut)),
  encode,
};

export const clientCodec: Codec<IrcLine | Junk, IrcLine> = {
  decode: pipe(texts, map(parseKnown)),
  encode,
};

export const chatCodec: Codec<DccText, DccText> = {
  decode: pipe(
    texts,
    map((text) => ({ type: 'text', text })),
  ),
  encode: ({ text }) => Buffer.from(`${text}\n`, 'latin1'),
};

export const senderCodec: Codec<Received, Block> = {
  decode: frames({
    measure: () => 4,
    limitBytes: 4,
    parse: (frame) => ({ type: 'received', totalBytes: frame.readUInt32BE() }),
  }),
  encode: ({ bytes }) => bytes,
};

export const receiverCodec: Codec<Block, Received> = {
  decode: map((bytes) => ({ type: 'block', bytes })),
  encode({ totalBytes }) {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(totalBytes);
    return bytes;
  },
};

/** Makes a reader of the journal see a batch as if its lines had been sent one by one. */
export function lineByLine(see: (entry: IrcEntry) => void): typeof see {
  return (entry) => {
    if (entry.type !== 'sent' || !('lines' in entry.message)) return see(entry);
    let rest = entry.bytes;
    for (const message of entry.message.lines) {
      const bytes = rest.subarray(0, lineLength(rest));
      rest = rest.subarray(bytes.length);
      see({ ...entry, message, bytes });
    }
  };
}
