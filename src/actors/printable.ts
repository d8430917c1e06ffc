import { isUtf8 } from 'node:buffer';

const NAMED: Readonly<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\r': '\\r',
};

/**
 * Controls, and the invisible marks that reorder or break a line. The joiners that Persian, Indic
 * scripts and emoji are spelled with are text, after a character of such a script.
 */
const UNPRINTABLE =
  /(?!(?<=[^\0-\u05ff\p{C}\p{Z}])[\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
/** Bytes with such a character in them are better shown as bytes. */
const UNSEEN = /(?![\0-\x7f\u200c\u200d])\p{C}/u;

function escape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const hex = code.toString(16).padStart(2, '0');
  return NAMED[character] ?? (code <= 0xff ? `\\x${hex}` : `\\u{${hex}}`);
}

/** Text that a terminal or log shows and does not obey. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escape);
}

/** The text in the first `limit` bytes, up to its last whole character, if they are UTF-8. */
function textIn(bytes: Buffer, limit: number): string | undefined {
  let end = Math.min(limit, bytes.length);
  while (end > limit - 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
  const text = bytes.toString('utf8', 0, end);
  return isUtf8(bytes.subarray(0, end)) && !UNSEEN.test(text) ? text : undefined;
}

/**
 * Bytes in quotes, cut short after `limit` of them. UTF-8 shows as its text, and other bytes as in a
 * C string. A string is taken for bytes in Latin-1, unless it has a character that is no byte.
 */
export function quoted(data: Buffer | string, limit = 120): string {
  const bytes =
    typeof data === 'string'
      ? Buffer.from(data, /[^\0-\xff]/.test(data) ? 'utf8' : 'latin1')
      : data;
  const text = textIn(bytes, limit);
  const shown = (text ?? bytes.toString('latin1', 0, limit))
    .replace(/["\\]/g, '\\$&')
    .replace(text === undefined ? /[^ -~]/g : UNPRINTABLE, escape);
  return bytes.length > limit ? `"${shown}"… (${bytes.length} bytes)` : `"${shown}"`;
}
