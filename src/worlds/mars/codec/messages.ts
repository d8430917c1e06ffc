import { quoted } from '../../../actors/printable.js';

export const CRLF = '\r\n';
export const CHECKSUM_BYTES = 4;

/** A line has no limit, so it is handed on in pieces as it arrives, without its CR LF. */
export interface Piece {
  readonly bytes: Buffer;
  readonly first: boolean;
  readonly last: boolean;
}

export type LineKind = 'name' | 'password' | 'info';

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
