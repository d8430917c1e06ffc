import type { Format } from '../../engines/rooms/codec/index.js';
import type { Settings } from '../settings.js';

export const MESSAGE_BYTES = 293;
export const FIELD_BYTES = { user: 16, password: 16, channel: 16, member: 16, text: 256 };

/** In the order of their bits. */
const RESPONSES = [
  'SUCCESS',
  'INVALID_LOGIN',
  'INVALID_CHANNEL_NAME',
  'NOT_IN_CHANNEL',
  'ALREADY_IN_CHANNEL',
  'SERVER_HAS_NO_CHANNELS',
  'CANNOT_GET_USERS',
  'RECV_MSG_FAILED',
  'MEMORY_ALLOC',
  'CANNOT_ADD_CHANNEL',
  'CANNOT_ADD_USER_TO_CHANNEL',
  'DONE_SENDING_CHANNELS',
  'LIST_CHANNELS_IN_PROGRESS',
  'CANNOT_FIND_CHANNEL',
  'CANNOT_LIST_CHANNELS',
  'LIST_USERS_IN_PROGRESS',
  'DONE_SENDING_USERS',
  'CANNOT_LIST_USERS',
] as const;

export type Response = (typeof RESPONSES)[number] | 'INVALID';
type Field = keyof typeof FIELD_BYTES;

/** In the order of their numbers. `malformed` stands for type 0, and for any unknown type. */
const TYPES = [
  'malformed',
  'LOGIN',
  'JOIN',
  'LEAVE',
  'CHAT',
  'LIST_CHANNELS',
  'LIST_USERS',
] as const;

export type Type = (typeof TYPES)[number];

const PAYLOADS: Readonly<Record<Type, readonly (Field | 'key')[]>> = {
  malformed: [],
  LOGIN: ['user', 'password'],
  JOIN: ['user', 'channel'],
  LEAVE: ['user', 'channel'],
  CHAT: ['user', 'channel', 'text'],
  LIST_CHANNELS: ['key', 'user', 'channel'],
  LIST_USERS: ['key', 'user', 'channel', 'member'],
};

/** The texts are octets. Fields that a type does not have are empty. */
export type Message = Readonly<
  { type: Type; response: Response; key: number } & Record<Field, string>
>;

const BLANK = {
  response: 'INVALID',
  key: 0,
  user: '',
  password: '',
  channel: '',
  member: '',
  text: '',
} as const;

export function messageOf(type: Type, fields: Partial<Omit<Message, 'type'>> = {}): Message {
  return { type, ...BLANK, ...fields };
}

/** `shift` is what the numbering adds to every type from LOGIN on. */
function parse(frame: Buffer, shift: number): Message {
  const type = TYPES[frame.readUInt8(0) - shift] ?? 'malformed';
  const response = RESPONSES[Math.log2(frame.readUInt32LE(1))] ?? 'INVALID';
  const message: { -readonly [K in keyof Message]: Message[K] } = messageOf(type, { response });
  let at = 5;
  for (const field of PAYLOADS[type]) {
    if (field === 'key') {
      message.key = frame.readUInt8(at++);
    } else {
      const end = at + FIELD_BYTES[field];
      const nul = frame.indexOf(0, at);
      message[field] = frame.toString('latin1', at, nul < 0 ? end : Math.min(nul, end));
      at = end;
    }
  }
  return message;
}

function encode(message: Message, shift: number): Buffer {
  const { type, response } = message;
  const frame = Buffer.allocUnsafe(MESSAGE_BYTES).fill(0);
  frame[0] = TYPES.indexOf(type) + shift;
  frame.writeUInt32LE(response === 'INVALID' ? 0 : 2 ** RESPONSES.indexOf(response), 1);
  let at = 5;
  for (const field of PAYLOADS[type]) {
    if (field === 'key') {
      frame[at++] = message.key;
    } else {
      frame.write(message[field], at, FIELD_BYTES[field], 'latin1');
      at += FIELD_BYTES[field];
    }
  }
  return frame;
}

export function formatFor({ numbering }: Pick<Settings, 'numbering'>): Format<Message> {
  const shift = numbering === 'author' ? 1 : 0;
  return {
    measure: () => MESSAGE_BYTES,
    limitBytes: MESSAGE_BYTES,
    parseRequest: (frame) => parse(frame, shift),
    parseReply: (frame) => parse(frame, shift),
    encode: (message) => encode(message, shift),
  };
}
