/** A line, without its CR LF. What is longer is cut. */
export const MAX_LINE_BYTES = 510;
/** Bytes without a line end at which a connection is closed. It leaves room for IRCv3 tags. */
export const MAX_FRAME_BYTES = 8704;
const MAX_PARAMS = 15;

/** A command in capitals, or three digits. Every other kind of event is in small letters. */
export type Command = Uppercase<string>;

export type Params = readonly string[];

/** One IRC message. Its strings hold bytes, as Latin-1, so that text passes unchanged. */
export interface IrcLine {
  readonly type: Command;
  readonly prefix?: string;
  readonly params: Params;
  readonly tags?: readonly Tag[];
  /** It was too long, and has lost its end. */
  readonly cut?: true;
}

/** An IRCv3 tag. Servers that send them unasked must not confuse a client. */
export type Tag = readonly [key: string, value: string];

/** A line that is no message. `word` is what stood in the place of a command. */
export interface Junk {
  readonly type: 'junk';
  readonly rule: string;
  readonly word?: string;
}

/** Several lines that a server sends in one write. */
export interface LineBatch {
  readonly type: 'bundle';
  readonly lines: readonly IrcLine[];
}

export function line(type: Command, ...params: string[]): IrcLine {
  return { type, params };
}

export function lineFrom(prefix: string, type: Command, ...params: string[]): IrcLine {
  return { type, prefix, params };
}

export function isLine(message: { readonly type: string }): message is IrcLine {
  return 'params' in message;
}

/** For a machine's guards and actions that only lines reach. */
export function asLine(event: { readonly type: string }): IrcLine {
  if (isLine(event)) return event;
  throw new TypeError(`expected a line, and got ${event.type}`);
}

export function isNumeric({ type }: IrcLine): boolean {
  return /^\d/.test(type);
}

function isCommand(word: string): word is Command {
  return /^(?:[A-Z]+|\d{3})$/.test(word);
}

const HEAD = /^ *(?:@([^ ]*) +)?(?::([^ ]*) +)?([^ ]*)/;

export function parse(text: string): IrcLine | Junk {
  if (text.includes('\0')) return { type: 'junk', rule: 'a message holds no NUL' };
  const [head = '', tags, prefix, word = ''] = HEAD.exec(text) ?? [];
  const type = word.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  if (!isCommand(type)) {
    return { type: 'junk', rule: 'a command is letters, or three digits', word };
  }
  return {
    type,
    ...(prefix !== undefined && { prefix }),
    params: parseParams(text, head.length),
    ...(tags !== undefined && { tags: parseTags(tags) }),
  };
}

function parseParams(text: string, at: number): string[] {
  const params: string[] = [];
  for (;;) {
    while (text[at] === ' ') at++;
    if (at >= text.length) return params;
    if (text[at] === ':') return [...params, text.slice(at + 1)];
    const end = params.length < MAX_PARAMS - 1 ? text.indexOf(' ', at) : -1;
    if (end < 0) return [...params, text.slice(at)];
    params.push(text.slice(at, end));
    at = end;
  }
}

/** What a tag's value cannot hold, and the letters that stand for it after a backslash. */
const [RAW, ESCAPED] = ['; \r\n\\', ':srn\\'];

function parseTags(text: string): Tag[] {
  const unescape = (_: string, letter: string): string =>
    letter && (RAW[ESCAPED.indexOf(letter)] ?? letter);
  const tags = text.split(';').map((tag): Tag => {
    const [key = '', ...value] = tag.split('=');
    return [key, value.join('=').replace(/\\(.?)/g, unescape)];
  });
  return [...new Map(tags)];
}

function formatTag([key, value]: Tag): string {
  const escaped = value.replace(/[; \r\n\\]/g, (raw) => `\\${ESCAPED.charAt(RAW.indexOf(raw))}`);
  return value ? `${key}=${escaped}` : key;
}

/** Simple clients look for text after a colon, and for these commands' words before any. */
const WITHOUT_TEXT = new Set(['JOIN', 'MODE', 'INVITE', '004', '221', '324', '341', '367']);
const WORD = /^[^: ][^ ]*/;

/** The text of a line. Whatever the parameters hold, it is one line with as many of them. */
export function format({ type, prefix, params, tags }: IrcLine): string {
  const hasText = !WITHOUT_TEXT.has(type) && !(type === 'PART' && params.length === 1);
  const words = params.map((param, n) => {
    const word = WORD.exec(param)?.[0];
    if (n < params.length - 1) return word ?? '*';
    return hasText || word !== param ? `:${param}` : param;
  });
  const head = (tags ? `@${tags.map(formatTag).join(';')} ` : '') + (prefix ? `:${prefix} ` : '');
  return [head + type, ...words].join(' ').replace(/[\0\r\n]/g, '?');
}

export interface Source {
  readonly nick: string;
  readonly user: string;
  readonly host: string;
}

/** Takes `nick!user@host` apart. A missing part is empty. */
export function sourceOf(prefix = ''): Source {
  const [, nick = '', user = '', host = ''] =
    /^([^!@]*)(?:!([^@]*))?(?:@(.*))?$/s.exec(prefix) ?? [];
  return { nick, user, host };
}

/** A person's text as the bytes of its UTF-8. */
export function toWire(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** Bytes as text for a person: UTF-8 where they are that, and else Latin-1. */
export function fromWire(bytes: string): string {
  const text = Buffer.from(bytes, 'latin1').toString();
  // Another server may have cut UTF-8 inside its last character.
  const whole = /[^\0-\x7f]./s.test(text) ? text.slice(0, -1) : text;
  return whole.includes('\ufffd') ? bytes : text;
}
