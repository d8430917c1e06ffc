import { lengthOfString, stringIn } from '../../engines/rooms/invariants/java-strings.js';
import { lengthThrough, type Reader, type Request } from '../../engines/rooms/invariants/reader.js';
import type { Settings } from '../settings.js';

export const MAX_LINE = 510;
const MAX_FILE_BYTES = 512 * 1024;

export interface Line extends Request {
  readonly whole: string;
  /** Empty if the line is no command. */
  readonly command: string;
  readonly params: readonly string[];
  readonly text: string;
}

/** The most parameters of each command, before its text. */
const PARAMS = new Map(
  Object.entries({
    NICK: 1,
    QUIT: 0,
    JOIN: 1,
    LEAVE: 1,
    LIST: 1,
    USERS: 1,
    SEND: 1,
    WHISPER: 1,
    SECURE: 2,
    FILE: 4,
    KEYGEN: 0,
    DECRYPT: 1,
    CLEAR: 0,
  }),
);

/** Section 2.3.1 of the spec. */
function lineIn(whole: string): Line {
  const command = whole.split(' ', 1).join('').toUpperCase();
  const most = /^[A-Za-z]+( [^\0\r\n]*)?$/.test(whole) ? PARAMS.get(command) : undefined;
  if (most === undefined || whole.length > MAX_LINE) {
    const fault = 'a line is a command of at most 510 characters, without NUL or CR';
    return { whole, command: '', params: [], text: '', fault };
  }
  const form = new RegExp(`^((?: +[^ :][^ ]*){0,${most}}) *:?([^]*)$`);
  const [, params = '', text = ''] = form.exec(whole.slice(command.length)) ?? [];
  return { whole, command, params: params.split(' ').filter(Boolean), text };
}

/** A piece of a file, in the page's form. `user` is its recipient, or once passed on its sender. */
export function pieceIn(line: string) {
  const [, user = '', name = '', offset, size, base64 = ''] =
    /^FILE ([^ ]+) ([^ ]+) (\d{1,7}) (\d{1,7}) :([A-Za-z0-9+/]+={0,2})$/.exec(line) ?? [];
  const piece = {
    user,
    name,
    offset: Number(offset),
    size: Number(size),
    bytes: Buffer.from(base64, 'base64'),
  };
  const end = piece.offset + piece.bytes.length;
  return end > piece.offset && end <= piece.size && piece.size <= MAX_FILE_BYTES
    ? piece
    : undefined;
}

const lines: Reader<Line, string> = {
  lengthOf: lengthThrough('\n'),
  maxBytes: 8192,
  request(frame) {
    const line = lineIn(frame.replace(/\r?\n$/, ''));
    return frame.endsWith('\r\n') ? line : { ...line, fault: 'a line ends in CR LF' };
  },
  reply: (frame) => /^([^\0\r]*)\r\n$/.exec(frame)?.[1],
};

/** A line's octets are the string's UTF-8. */
function octetsIn(frame: string): string | undefined {
  const text = stringIn(frame)?.replace(/\r?\n$/, '');
  return text && Buffer.from(text).toString('latin1');
}

const strings: Reader<Line, string> = {
  lengthOf: lengthOfString,
  maxBytes: Infinity,
  request: (frame) => lineIn(octetsIn(frame) ?? '\0'),
  reply: octetsIn,
};

export function readerFor(framing: Settings['framing']): Reader<Line, string> {
  return framing === 'utf' ? strings : lines;
}
