const NAMED: Readonly<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\r': '\\r',
};

/** Controls, and the invisible marks that reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

function escape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const hex = code.toString(16).padStart(2, '0');
  return NAMED[character] ?? (code <= 0xff ? `\\x${hex}` : `\\u{${hex}}`);
}

/** Text that a terminal or log shows and does not obey. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escape);
}

/** Bytes in quotes, as a C string, cut short after `limit` of them. A string is read as Latin-1. */
export function quoted(data: Buffer | string, limit = 120): string {
  const text = typeof data === 'string' ? data.slice(0, limit) : data.toString('latin1', 0, limit);
  const shown = text.replace(/["\\]/g, '\\$&').replace(/[^ -~]/gu, escape);
  return data.length > limit ? `"${shown}"… (${data.length} bytes)` : `"${shown}"`;
}
