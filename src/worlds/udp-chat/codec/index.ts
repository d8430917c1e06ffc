import type { DatagramCodec } from '../../../actors/port.js';

export const HEADER_BYTES = 4;
/** The most that ten bits can count. */
export const MAX_TEXT_BYTES = 1023;
export const SEQUENCE_SPACE = 1024;
export const CRLF = '\r\n';

/** In the order of their numbers, from 1. */
export const KINDS = [
  'connect',
  'connectInvalid',
  'disconnect',
  'listRequest',
  'accept',
  'refuse',
  'quit',
  'ack',
  'broadcast',
  'offerModes',
  'invitationValid',
  'count',
  'close',
  'sendInvalid',
  'publicInPrivate',
  'chatOver',
  'tooMany',
  'message',
  'invite',
  'chooseMode',
  'list',
] as const;

export type Kind = (typeof KINDS)[number];

/** A packet that has no number yet. */
export interface Content {
  readonly type: Kind;
  /** Without its last CR LF. */
  readonly text?: string;
  /** The state is 01. */
  readonly isPrivate?: boolean;
  /** The mode is 01: decentralised, or on a list a further page. */
  readonly isDirect?: boolean;
}

export interface Packet extends Required<Content> {
  readonly sequence: number;
}

export type Message = Packet | { readonly type: 'malformed'; readonly rule: string };

export function numbered(content: Content, sequence: number): Packet {
  const { type, text = '', isPrivate = false, isDirect = false } = content;
  return { type, sequence, isPrivate, isDirect, text };
}

export function fits(text: string): boolean {
  return Buffer.byteLength(text) + CRLF.length <= MAX_TEXT_BYTES;
}

export function encode({ type, sequence, isPrivate, isDirect, text }: Packet): Buffer {
  const body = Buffer.from(text && text + CRLF);
  if (body.length > MAX_TEXT_BYTES) throw new RangeError(`a text of ${body.length} bytes`);
  const header = Buffer.alloc(HEADER_BYTES);
  const rest = ((KINDS.indexOf(type) + 1) << 14) | (body.length << 4);
  header.writeUInt32BE(sequence * 2 ** 22 + rest + Number(isPrivate) * 4 + Number(isDirect));
  return Buffer.concat([header, body]);
}

export function decode(bytes: Buffer): Message {
  const malformed = (rule: string): Message => ({ type: 'malformed', rule });
  if (bytes.length < HEADER_BYTES) return malformed(`a header is ${HEADER_BYTES} bytes long`);
  const header = bytes.readUInt32BE(0);
  const type = KINDS[((header >>> 14) & 0xff) - 1];
  const [state, mode] = [(header >>> 2) & 3, header & 3];
  if (!type) return malformed(`a type is from 1 to ${KINDS.length}`);
  if (((header >>> 4) & 0x3ff) !== bytes.length - HEADER_BYTES) {
    return malformed('the length counts the bytes of the text');
  }
  if (state > 1 || mode > 1) return malformed('state and mode are 00 or 01');
  // The spec ends texts with CR LF, and its examples with LF or with nothing.
  const text = bytes.toString('utf8', HEADER_BYTES).replace(/\r?\n$/, '');
  return { type, sequence: header >>> 22, isPrivate: state === 1, isDirect: mode === 1, text };
}

export const codec: DatagramCodec<Message, Packet> = { decode, encode };
