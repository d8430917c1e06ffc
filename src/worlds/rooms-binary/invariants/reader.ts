import type { Reader, Request } from '../../engines/rooms/invariants/reader.js';
import type { Settings } from '../settings.js';

/** Section 3.3 of the spec: the bit of each response. */
export const BITS = {
  SUCCESS: 0,
  INVALID_LOGIN: 1,
  INVALID_CHANNEL_NAME: 2,
  NOT_IN_CHANNEL: 3,
  ALREADY_IN_CHANNEL: 4,
  SERVER_HAS_NO_CHANNELS: 5,
  CANNOT_GET_USERS: 6,
  RECV_MSG_FAILED: 7,
  MEMORY_ALLOC: 8,
  CANNOT_ADD_CHANNEL: 9,
  CANNOT_ADD_USER_TO_CHANNEL: 10,
  DONE_SENDING_CHANNELS: 11,
  LIST_CHANNELS_IN_PROGRESS: 12,
  CANNOT_FIND_CHANNEL: 13,
  LIST_USERS_IN_PROGRESS: 15,
  DONE_SENDING_USERS: 16,
};

const TYPES = ['INVALID', 'LOGIN', 'JOIN', 'LEAVE', 'CHAT', 'LIST_CHANNELS', 'LIST_USERS'] as const;

export interface Message extends Request {
  readonly type: (typeof TYPES)[number];
  readonly response: number;
  readonly key: string;
  readonly user: string;
  /** In a LOGIN, the password. */
  readonly channel: string;
  /** A chat's text, or the user in a list of users. */
  readonly text: string;
}

function messageIn(frame: string, loginType: number): Message {
  const type = TYPES[frame.charCodeAt(0) - loginType + 1] ?? 'INVALID';
  const key = type.startsWith('LIST') ? frame.charAt(5) : '';
  const payload = type === 'INVALID' ? '' : frame.slice(5 + key.length);
  const field = (at: number, bytes: number): string =>
    payload
      .slice(at, at + bytes)
      .split('\0', 1)
      .join('');
  return {
    type,
    response: Buffer.from(frame.slice(1, 5), 'latin1').readUInt32LE(),
    key,
    user: field(0, 16),
    channel: field(16, 16),
    text: field(32, type === 'CHAT' ? 256 : type === 'LIST_USERS' ? 16 : 0),
    fault: type === 'INVALID' ? 'a type is LOGIN to LIST_USERS' : undefined,
  };
}

export function readerFor(numbering: Settings['numbering']): Reader<Message, Message> {
  const loginType = numbering === 'spec' ? 1 : 2;
  return {
    lengthOf: () => 293,
    maxBytes: Infinity,
    request: (frame) => messageIn(frame, loginType),
    reply(frame) {
      const message = messageIn(frame, loginType);
      const isOneHot = (message.response & (message.response - 1)) === 0;
      return isOneHot ? message : undefined;
    },
  };
}
