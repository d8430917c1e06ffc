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

/** Names with spaces between, in as few pieces as keep within a budget. There is always one. */
export function inPieces(
  names: readonly string[],
  budget: number,
  costOf = (name: string): number => name.length,
): string[] {
  const pieces: string[][] = [[]];
  let spent = -1;
  for (const name of names) {
    spent += costOf(name) + 1;
    if (spent > budget) {
      pieces.push([]);
      spent = costOf(name);
    }
    pieces.at(-1)?.push(name);
  }
  return pieces.map((piece) => piece.join(' '));
}
