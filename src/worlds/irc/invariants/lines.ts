// The grammar of RFC 1459, 2.2 and 2.3.

/** A line is at most this long without its CR LF. */
export const LINE_BYTES = 510;

export interface Line {
  /** As it was on the wire, a byte to a character. */
  readonly text: string;
  readonly prefix: string | undefined;
  /** In capitals. Empty if the line holds a NUL, and so is no message. */
  readonly command: string;
  readonly params: readonly string[];
}

/** The leading IRCv3 tags are no part of the RFC's line. */
const GRAMMAR = /^ *(?:@[^ ]* +)?(?::([^ ]*) +)?([^ ]*) *(.*)$/s;

export function parse(text: string): Line {
  const [, prefix, word = '', tail = ''] = GRAMMAR.exec(text) ?? [];
  const params: string[] = [];
  for (let rest = tail; rest;) {
    const isLast = rest.startsWith(':') || params.length === 14;
    const end = isLast ? -1 : rest.indexOf(' ');
    params.push(end < 0 ? rest.replace(/^:/, '') : rest.slice(0, end));
    rest = end < 0 ? '' : rest.slice(end).replace(/^ +/, '');
  }
  return { text, prefix, command: text.includes('\0') ? '' : word.toUpperCase(), params };
}

/** One direction of a connection. CR and LF each end a line, and empty lines do not count. */
export class LineReader {
  unfinished = '';

  take(bytes: Buffer): string[] {
    const texts = (this.unfinished + bytes.toString('latin1')).split(/[\r\n]/);
    this.unfinished = texts.pop() ?? '';
    return texts.filter((text) => /[^ ]/.test(text));
  }
}

/** `{}|` are the lower case of `[]\`, and by CASEMAPPING `~` is that of `^`. */
export function fold(name: string): string {
  return name.replace(/[A-Z[\]\\^]/g, (c) => '{}|~'['[]\\^'.indexOf(c)] ?? c.toLowerCase());
}

export function same(a: string, b: string): boolean {
  return a === b || fold(a) === fold(b);
}

export function nickIn(prefix = ''): string {
  return prefix.replace(/[!@].*/s, '');
}

export function isNumeric(command: string): boolean {
  return /^\d{3}$/.test(command);
}

export function isSpeech(command: string): boolean {
  return command === 'PRIVMSG' || command === 'NOTICE';
}

export function isChannelName(name: string): boolean {
  return /^[#&][^ ,\x07]{0,199}$/.test(name);
}

/** Whether a mask of `*` and `?` stands for a name. */
export function fits(mask: string, name: string): boolean {
  const [pattern, text] = [fold(mask), fold(name)];
  let [at, star, resume] = [0, -1, 0];
  for (let n = 0; n < text.length;) {
    if (pattern[at] === '*') [star, resume] = [at++, n];
    else if (pattern[at] === '?' || pattern[at] === text[n]) [at, n] = [at + 1, n + 1];
    else if (star < 0) return false;
    else [at, n] = [star + 1, ++resume];
  }
  return /^\**$/.test(pattern.slice(at));
}

export interface Change {
  readonly sign: string;
  readonly letter: string;
  readonly param: string | undefined;
}

/** 4.2.3: the changes that a MODE asks for, of which only three may take a parameter. */
export function changesIn([letters = '', ...params]: readonly string[]): Change[] {
  const changes: Change[] = [];
  let [sign, taken] = ['+', 0];
  for (const letter of letters) {
    const takesOne = 'ovbk'.includes(letter) || sign + letter === '+l';
    if ('+-'.includes(letter)) sign = letter;
    else if (!takesOne) changes.push({ sign, letter, param: undefined });
    else if (taken < 3) changes.push({ sign, letter, param: params[taken++] });
  }
  return changes.slice(0, 16);
}

/** A setting's text as the bytes of its UTF-8. */
export function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** The bytes of the character of UTF-8 that begins here, by its leading ones. Any other byte is one. */
export function characterBytes(text: string, at: number): number {
  const lead = text.charCodeAt(at);
  if (!(lead >= 0xc2 && lead <= 0xf4)) return 1;
  const length = Math.clz32(~lead << 24);
  const following = /^[\x80-\xbf]*/.exec(text.slice(at + 1, at + length))?.[0] ?? '';
  return following.length === length - 1 ? length : 1;
}

/** As many whole characters as fit in so many bytes. */
export function wholeCharacters(text: string, maxBytes: number): string {
  if (text.length <= maxBytes) return text;
  let end = 0;
  while (end + characterBytes(text, end) <= maxBytes) end += characterBytes(text, end);
  return text.slice(0, end);
}
