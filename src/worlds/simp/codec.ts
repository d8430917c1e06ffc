import { MAX_DATAGRAM_BYTES } from '../../actors/network.js';
import type { DatagramCodec } from '../../actors/port.js';

export const HEADER_BYTES = 39;
export const USER_BYTES = 32;
export const MAX_TEXT_BYTES = MAX_DATAGRAM_BYTES - HEADER_BYTES;
export const BUSY = 'User already in another chat';
export const FORGOTTEN = 'No such chat; call again';

/** The bytes Type and Operation, read as one number. */
const CODES = { err: 0x101, syn: 0x102, ack: 0x104, synAck: 0x106, fin: 0x108, chat: 0x201 };

export type Kind = keyof typeof CODES;

export interface Packet {
  readonly type: Kind;
  readonly sequence: number;
  readonly user: string;
  readonly text: string;
}

/** A packet without its user, and perhaps not yet numbered. */
export type Content = Pick<Packet, 'type'> & Partial<Pick<Packet, 'sequence' | 'text'>>;

export type Message = Packet | { readonly type: 'malformed'; readonly rule: string };

const KINDS = Object.keys(CODES).filter((key): key is Kind => key in CODES);

/** A text as it can be sent. */
export function ascii(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, '?');
}

export function encode({ type, sequence, user, text }: Packet): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES + text.length);
  bytes.writeUInt16BE(CODES[type], 0);
  bytes.writeUInt8(sequence, 2);
  bytes.write(user, 3, USER_BYTES, 'latin1');
  bytes.writeUInt32BE(text.length, 35);
  bytes.write(text, HEADER_BYTES, 'latin1');
  return bytes;
}

export function decode(bytes: Buffer): Message {
  const malformed = (rule: string): Message => ({ type: 'malformed', rule });
  if (bytes.length < HEADER_BYTES) return malformed(`a header is ${HEADER_BYTES} bytes long`);
  const type = KINDS.find((kind) => CODES[kind] === bytes.readUInt16BE(0));
  const sequence = bytes.readUInt8(2);
  const user = bytes.toString('latin1', 3, 35).replace(/[\0 ]+$/, '');
  const text = bytes.toString('latin1', HEADER_BYTES);
  if (!type) return malformed('a message is a chat, ERR, SYN, ACK, SYN + ACK or FIN');
  if (sequence > 1) return malformed('a sequence number is 0 or 1');
  if (bytes.readUInt32BE(35) !== text.length) return malformed('Length counts the payload');
  if (/[\x80-\xff]/.test(user + text)) return malformed('all strings are ASCII');
  return { type, sequence, user, text };
}

export const codec: DatagramCodec<Message, Packet> = { decode, encode };
