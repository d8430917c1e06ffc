import { endingWith } from '../../../actors/framing.js';
import { cutOctets } from '../../engines/console/text.js';
import type { Format } from '../../engines/rooms/codec/index.js';
import { cut } from '../../engines/rooms/codec/text.js';

export const MAX_LINES = 50;
export const MAX_MESSAGE_BYTES = 32 * 1024;
const MAX_VALUE_BYTES = 64;
const END = '\r\n\0\r\n';

const START_LINES = ['REG', 'SIGN', 'INVT', 'RSP', 'TXT', 'CLOSE', 'QUIT'] as const;
/** Each field of a message, and its key, in the order in which they are sent. */
const HEADERS = [
  ['status', 'Status'],
  ['user', 'UserID'],
  ['password', 'Password'],
  ['session', 'SessionID'],
  ['source', 'SourceUser'],
  ['target', 'TargetUser'],
] as const;
const FIELDS = new Map(HEADERS.map(([field, key]) => [key.toLowerCase(), field]));

export type Status = 'Successful' | 'Failed' | 'NotExist' | 'Accepted' | 'Refused';
type Fields = Record<(typeof HEADERS)[number][0] | 'body', string>;

/** The texts are octets, and empty when absent. A `malformed` message is all in `body`. */
export type Message = Readonly<{ type: (typeof START_LINES)[number] | 'malformed' } & Fields>;

const BLANK = { status: '', user: '', password: '', session: '', source: '', target: '', body: '' };

export function messageOf(type: Message['type'], fields: Partial<Fields> = {}): Message {
  return { type, ...BLANK, ...fields };
}

export const isUserId = (text: string): boolean => /^[a-z][a-z\d]{4,9}$/i.test(text);
export const isPassword = (text: string): boolean => /^[a-z\d]{6,13}$/i.test(text);

function parse(frame: Buffer): Message {
  const whole = frame.toString('latin1', 0, frame.length - END.length);
  const malformed = (): Message => messageOf('malformed', { body: whole });
  const lines = whole.split('\r\n');
  const type = START_LINES.find((each) => each === lines[0]);
  const gap = lines.indexOf('');
  if (!type || gap < 0 || lines.length + 1 > MAX_LINES) return malformed();
  const fields: Partial<Fields> = { body: lines.slice(gap + 1).join('\r\n') };
  for (const line of lines.slice(1, gap)) {
    const [key, value] = cut(line, '=') ?? [];
    if (key === undefined || value === undefined) return malformed();
    const field = FIELDS.get(key.toLowerCase());
    // Values come back in answers, which must stay within bounds too.
    if (field) fields[field] = cutOctets(value, MAX_VALUE_BYTES);
  }
  return messageOf(type, fields);
}

function encode(message: Message): Buffer {
  const { type, body } = message;
  if (type === 'malformed') return Buffer.from(body + END, 'latin1');
  const headers = HEADERS.filter(([field]) => message[field])
    .map(([field, key]) => `${key}=${message[field]}\r\n`)
    .join('');
  return Buffer.from(`${type}\r\n${headers}${body && `\r\n${body}`}${END}`, 'latin1');
}

export const format: Format<Message> = {
  measure: endingWith(END),
  limitBytes: MAX_MESSAGE_BYTES,
  parseRequest: parse,
  parseReply: parse,
  encode,
};
