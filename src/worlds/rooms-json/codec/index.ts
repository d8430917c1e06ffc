import { isUtf8 } from 'node:buffer';
import type { Format } from '../../engines/rooms/codec/index.js';
import { cut } from '../../engines/rooms/codec/text.js';

export const MAX_MESSAGE_BYTES = 2048;
const MAX_TEXT_LENGTH = 1024;
export const MAX_USERNAME_LENGTH = 31;
export const MAX_ROOM_LENGTH = 64;
export const SERVER = 'SERVER';
/** Between the recipients and the text of a request. */
export const RMS = '#RMS#';
/** Between the room and the rest of what the server sends. */
export const RM = '#RM#';

/** In the order of their bits in `status`. */
export const KINDS = [
  'connect',
  'listRooms',
  'create',
  'join',
  'leave',
  'listMembers',
  'send',
  'private',
  'disconnect',
  'createError',
  'joinError',
  'leaveError',
  'listMembersError',
  'sendError',
  'privateError',
] as const;
const SERVER_BIT = 2 ** 31;

export type Kind = (typeof KINDS)[number];

/** `text` is the `message` field, or all of a `malformed` message. */
export interface Message {
  readonly type: Kind | 'malformed';
  /** The top bit of `status`. What the server only forwards does not have it. */
  readonly fromServer: boolean;
  readonly username: string;
  readonly text: string;
}

export function fromUser(type: Message['type'], username: string, text = ''): Message {
  return { type, fromServer: false, username, text };
}

export function fromServer(type: Kind, text: string): Message {
  return { type, fromServer: true, username: SERVER, text };
}

export const malformed = (text: string): Message => fromUser('malformed', '', text);

/** Whom a `send` or `private` is for, each named once, and its text. */
export function addressed(message: string): { targets: string[]; text: string } | undefined {
  const [head = '', text = ''] = cut(message, RMS) ?? [];
  const targets = [...new Set(head.split('#').filter(Boolean))];
  const fits = text.length <= MAX_TEXT_LENGTH || Array.from(text).length <= MAX_TEXT_LENGTH;
  return targets.length > 0 && fits ? { targets, text } : undefined;
}

/** Up to the brace that closes the first object. Junk before an object is a frame of its own. */
function measure(held: Buffer): number | undefined {
  let depth = 0;
  let inString = false;
  let junk = false;
  for (let at = 0; at < held.length; at++) {
    const byte = held[at] ?? 0;
    if (inString) {
      if (byte === 0x5c) at++;
      else inString = byte !== 0x22;
    } else if (byte === 0x7b) {
      if (junk) return at;
      depth++;
    } else if (depth === 0) junk ||= byte > 0x20;
    else if (byte === 0x22) inString = true;
    else if (byte === 0x7d && --depth === 0) return at + 1;
  }
  return junk ? held.length : undefined;
}

function fieldsOf(json: string): { status?: unknown; username?: unknown; message?: unknown } {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === 'object' && value !== null ? value : {};
  } catch {
    return {};
  }
}

function parse(frame: Buffer): Message {
  const object = frame.subarray(Math.max(0, frame.indexOf('{')));
  const json = object.toString();
  if (object.length > MAX_MESSAGE_BYTES || !isUtf8(object)) return malformed(json);
  const { status, username, message = '' } = fieldsOf(json);
  if (typeof status !== 'number' || status >= 2 * SERVER_BIT) return malformed(json);
  const type = KINDS[Math.log2(status % SERVER_BIT)];
  if (!type || typeof username !== 'string' || typeof message !== 'string') return malformed(json);
  const name = username.replace(/\0$/, '');
  return { type, fromServer: status >= SERVER_BIT, username: name, text: message };
}

export function jsonOf({ type, fromServer, username, text }: Message): string {
  if (type === 'malformed') return text;
  const status = 2 ** KINDS.indexOf(type) + (fromServer ? SERVER_BIT : 0);
  return JSON.stringify({ status, username, message: text });
}

export const format: Format<Message> = {
  measure,
  // The end of a somewhat oversized message is still found, so that only that message is lost.
  limitBytes: 4 * MAX_MESSAGE_BYTES,
  parseRequest(frame) {
    const message = parse(frame);
    return message.fromServer ? malformed(jsonOf(message)) : message;
  },
  parseReply: parse,
  encode: (message) => Buffer.from(jsonOf(message)),
};
