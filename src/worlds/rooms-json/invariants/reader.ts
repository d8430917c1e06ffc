import type { Reader, Request } from '../../engines/rooms/invariants/reader.js';

/** Section 3.2.1 of the spec: the bit of each type. */
export const BITS = {
  connect: 0,
  listRooms: 1,
  create: 2,
  join: 3,
  leave: 4,
  listMembers: 5,
  send: 6,
  private: 7,
  disconnect: 8,
  createError: 9,
  joinError: 10,
  leaveError: 11,
  listMembersError: 12,
  sendError: 13,
  privateError: 14,
};

export interface Message extends Request {
  /** The bit of its type, or nothing if it cannot be read. */
  readonly bit?: number;
  /** It has bit 31. */
  readonly isServers: boolean;
  readonly username: string;
  readonly text: string;
}

const MAX_BYTES = 2048;
const UNREADABLE: Message = {
  isServers: false,
  username: '',
  text: '',
  fault: 'a message is a JSON object of at most 2048 bytes, with a client’s status and a username',
};
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** An object with the white space before it, or else all that stands before the next object. */
function lengthOf(held: string): number | undefined {
  const start = held.search(/[^\0- ]/);
  if (start < 0) return undefined;
  if (held[start] !== '{') return held.includes('{') ? held.indexOf('{') : held.length;
  let depth = 0;
  for (const { 0: token, index } of held.matchAll(/"(?:[^"\\]|\\[^]?)*"?|[{}]/g)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth === 0) return index + 1;
  }
  return undefined;
}

function objectIn(frame: string): Map<string, unknown> {
  const bytes = Buffer.from(frame.replace(/^[\0- ]+/, ''), 'latin1');
  try {
    const value: unknown = bytes.length <= MAX_BYTES && JSON.parse(utf8.decode(bytes));
    return new Map(value instanceof Object ? Object.entries(value) : []);
  } catch {
    return new Map();
  }
}

function messageIn(frame: string): Message | undefined {
  const object = objectIn(frame);
  const [status, username] = [object.get('status'), object.get('username')];
  const text = object.has('message') ? object.get('message') : '';
  const bit = Object.values(BITS).find(
    (each) => status === 2 ** each || status === 2 ** each + 2 ** 31,
  );
  if (bit === undefined || typeof username !== 'string' || typeof text !== 'string')
    return undefined;
  return { bit, isServers: status !== 2 ** bit, username: username.replace(/\0$/, ''), text };
}

export const reader: Reader<Message, Message> = {
  lengthOf,
  maxBytes: 8192,
  request(frame) {
    const message = messageIn(frame);
    if (!message || message.isServers) return UNREADABLE;
    const isError = (message.bit ?? 0) >= BITS.createError;
    return isError ? { ...message, fault: 'only a server sends errors' } : message;
  },
  reply(frame) {
    const message = messageIn(frame);
    return message?.isServers && message.username !== 'SERVER' ? undefined : message;
  },
};
