import { endingWith } from '../../../actors/framing.js';
import type { Format } from '../../engines/rooms/codec/index.js';
import { readUtf, utfFraming, writeUtf } from '../../engines/rooms/codec/java-utf.js';
import { octets, readable } from '../../engines/rooms/codec/text.js';

export const MAX_LINE = 510;
/** The end of a somewhat longer line is still found, so that it can be answered. */
const MAX_FRAME_BYTES = 8192;

/** How many parameters each command has before its text. */
const ARITY = {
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
};

export type Command = keyof typeof ARITY;

/** The texts are octets. A `reply` or a `malformed` line is all in `text`. */
export interface Message {
  readonly type: Command | 'reply' | 'malformed';
  readonly params: readonly string[];
  readonly text: string;
}

export function command(type: Command, params: readonly string[] = [], text = ''): Message {
  return { type, params, text };
}

export const replyOf = (text: string): Message => ({ type: 'reply', params: [], text });
export const malformed = (text: string): Message => ({ type: 'malformed', params: [], text });

const isCommand = (word: string): word is Command => Object.hasOwn(ARITY, word);
export const COMMANDS = Object.keys(ARITY).filter(isCommand);

export function lineOf({ type, params, text }: Message): string {
  if (type === 'reply' || type === 'malformed') return text;
  return [type, ...params].join(' ') + (text && ` :${text}`);
}

/** The colon before a text may be left out. */
function parseLine(line: string): Message {
  const word = /^[a-z]+(?= |$)/i.exec(line)?.[0].toUpperCase() ?? '';
  if (!isCommand(word) || line.length > MAX_LINE || /[\0\r\n]/.test(line)) return malformed(line);
  const params: string[] = [];
  let rest = line.slice(word.length);
  while (params.length < ARITY[word]) {
    const [taken, param] = /^ +([^ :][^ ]*)/.exec(rest) ?? [];
    if (!taken || !param) break;
    params.push(param);
    rest = rest.slice(taken.length);
  }
  return command(word, params, rest.replace(/^ *:?/, ''));
}

export function formatFor(framing: 'lines' | 'utf'): Format<Message> {
  const isUtf = framing === 'utf';
  const read = (frame: Buffer): string =>
    (isUtf ? octets(readUtf(frame) ?? '\0') : frame.toString('latin1')).replace(/\r?\n$/, '');
  return {
    ...(isUtf ? utfFraming : { measure: endingWith('\n'), limitBytes: MAX_FRAME_BYTES }),
    parseRequest: (frame) => parseLine(read(frame)),
    parseReply: (frame) => replyOf(read(frame)),
    encode: (message) =>
      isUtf ? writeUtf(readable(lineOf(message))) : Buffer.from(`${lineOf(message)}\r\n`, 'latin1'),
  };
}
