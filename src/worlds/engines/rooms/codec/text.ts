/** A text's UTF-8 bytes, one to a character: how protocols of octets hold text, whatever it is. */
export function octets(text: string): string {
  return /^[\0-\x7f]*$/.test(text) ? text : Buffer.from(text).toString('latin1');
}

/** Octets as people read them. */
export function readable(bytes: string): string {
  return /^[\0-\x7f]*$/.test(bytes) ? bytes : Buffer.from(bytes, 'latin1').toString();
}

/** What stands before the first separator and what after it, or nothing if there is none. */
export function cut(text: string, separator: string): [string, string] | undefined {
  const at = text.indexOf(separator);
  return at < 0 ? undefined : [text.slice(0, at), text.slice(at + separator.length)];
}

export function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}
