import { lengthThrough, type Reader, type Request } from '../../engines/rooms/invariants/reader.js';

/** A header that is absent is empty, and so is the start line of what cannot be read. */
export interface Message extends Request {
  readonly start: string;
  readonly status: string;
  readonly user: string;
  readonly password: string;
  readonly session: string;
  readonly source: string;
  readonly target: string;
  readonly body: string;
}

const END = '\r\n\0\r\n';
const MAX_LINES = 50;
/** No value that means anything is so long, and a server need not repeat more of one. */
const MAX_VALUE_BYTES = 64;
/** Nor need it repeat the part of a character of UTF-8 that those bytes end in. */
const HALF_A_CHARACTER = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})$/;
const FORM =
  /^(REG|SIGN|INVT|RSP|TXT|CLOSE|QUIT)\r\n((?:(?:(?!\r\n)[^=])*=(?:(?!\r\n)[^])*\r\n)*)\r\n([^]*)\0\r\n$/;

/** The headers that section 3.1 asks of a client. */
const NEEDED: Readonly<Record<string, readonly (keyof Message)[]>> = {
  REG: ['user', 'password'],
  SIGN: ['user', 'password'],
  INVT: ['source', 'target'],
  RSP: ['source', 'target', 'status'],
  TXT: ['session', 'source', 'target', 'body'],
  CLOSE: ['session', 'source', 'target'],
  QUIT: ['user', 'password'],
};

function messageIn(frame: string): Message {
  const isShort = frame.split('\r\n').length - 1 <= MAX_LINES;
  const [, start = '', head = '', body = ''] = (isShort && FORM.exec(frame)) || [];
  const lines = head.split('\r\n');
  const header = (key: string): string => {
    const line = lines.findLast((each) => each.toLowerCase().startsWith(`${key}=`)) ?? '';
    const value = line.slice(key.length + 1).slice(0, MAX_VALUE_BYTES);
    return value.length < MAX_VALUE_BYTES ? value : value.replace(HALF_A_CHARACTER, '');
  };
  return {
    start,
    status: header('status'),
    user: header('userid'),
    password: header('password'),
    session: header('sessionid'),
    source: header('sourceuser'),
    target: header('targetuser'),
    body: body.slice(0, -'\r\n'.length),
  };
}

export const reader: Reader<Message, Message> = {
  lengthOf: lengthThrough(END),
  maxBytes: 32 * 1024,
  request(frame) {
    const message = messageIn(frame);
    if (NEEDED[message.start]?.every((field) => message[field])) return message;
    return { ...message, fault: 'a message is a start line and its headers, in at most 50 lines' };
  },
  reply(frame) {
    const message = messageIn(frame);
    return message.start ? message : undefined;
  },
};
