import type { Format } from '../../engines/rooms/codec/index.js';
import { readUtf, utfFraming, utfLength, writeUtf } from '../../engines/rooms/codec/java-utf.js';

/** With these, a list of 1,000 names fits in one string. */
export const MAX_NAME_BYTES = 64;
export const MAX_TEXT_BYTES = 4096;

export const CODES = ['CTRM', 'LSRM', 'JOIN', 'LEAV', 'LSMB', 'POST', 'RETV', 'DSCT'] as const;

export type Code = (typeof CODES)[number];

export type Status =
  | `OK_${'CTRM' | 'JOIN' | 'LEAV' | 'POST'}`
  | `ERR_${'DUPLICATEROOM' | 'NOROOMS' | 'NONEXISTENTROOM' | 'ALREADYJOINED'}`
  | `ERR_${'NOTINROOM' | 'ROOMEMPTY' | 'NOMESSAGES'}`
  // The protocol has no word for these.
  | `ERR_${'MALFORMED' | 'TOOLONG' | 'TOOMANYROOMS' | 'ROOMFULL'}`;

/** A `reply` or a `malformed` string is all in `text`. */
export interface Message {
  readonly type: Code | 'reply' | 'malformed';
  readonly user: string;
  readonly room: string;
  readonly text: string;
}

export const command = (type: Message['type'], user: string, room = '', text = ''): Message => ({
  type,
  user,
  room,
  text,
});
export const replyOf = (text: string): Message => command('reply', '', '', text);
export const malformed = (text: string): Message => command('malformed', '', '', text);

/** A name that looked like a status could not be told from one in a list. */
export function isName(name: string): boolean {
  return /^(?!OK_|ERR_)[^\s\p{Cc}]+$/u.test(name) && utfLength(name) <= MAX_NAME_BYTES;
}

export function stringOf({ type, user, room, text }: Message): string {
  if (type === 'reply' || type === 'malformed') return text;
  return [user, type, room, text].filter(Boolean).join(' ');
}

function parseRequest(frame: Buffer): Message {
  const string = readUtf(frame) ?? '';
  // A line break in a post would pass for the start of somebody else's.
  const [, user = '', word, room = '', text = ''] =
    /^(\S+) (\S+)(?: (\S*)(?: ([^\r\n]*))?)?$/.exec(string) ?? [];
  const code = word === 'LIST' ? 'LSRM' : CODES.find((each) => each === word);
  if (!code || !isName(user)) return malformed(string);
  if (code === 'LSRM' || code === 'DSCT') return command(code, user);
  const fits = isName(room) && (code === 'POST') === (text !== '');
  return fits ? command(code, user, room, text) : malformed(string);
}

export const format: Format<Message> = {
  ...utfFraming,
  parseRequest,
  parseReply(frame) {
    const text = readUtf(frame);
    return text === undefined ? malformed('') : replyOf(text);
  },
  encode: (message) => writeUtf(stringOf(message)),
};
