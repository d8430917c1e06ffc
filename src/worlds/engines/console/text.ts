/** The room that a text takes in a message. It must be the sum of what its characters take. */
export type Measure = (text: string) => number;

const utf8Bytes: Measure = (text) => Buffer.byteLength(text);
let segmenter: Intl.Segmenter | undefined;

/** The characters as a reader sees them. Loading the rules would slow every start by a thirtieth. */
export function graphemesOf(text: string): Intl.Segments {
  return (segmenter ??= new Intl.Segmenter()).segment(text);
}

/** The longest start of a text that fits, and ends between two characters as a reader sees them. */
export function cutText(text: string, max: number, sizeOf = utf8Bytes): string {
  let [end, size] = [0, 0];
  for (const character of text) {
    size += sizeOf(character);
    if (size > max) break;
    end += character.length;
  }
  if (end === text.length) return text;
  // A letter with more accents than fit can only be cut between them.
  return text.slice(0, graphemesOf(text.slice(0, end + 2)).containing(end)?.index || end);
}

const LONG_CHARACTER =
  /^(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]/;

/** At most `max` bytes of a string that holds one to a character. No character of UTF-8 is halved. */
export function cutOctets(octets: string, max: number): string {
  if (octets.length <= max) return octets;
  for (let start = Math.max(0, max - 3); start < max; start++) {
    const [character = ''] = LONG_CHARACTER.exec(octets.slice(start, start + 4)) ?? [];
    if (start + character.length > max) return octets.slice(0, start);
  }
  return octets.slice(0, max);
}

/**
 * A text in pieces of at most `max` each, in bytes of UTF-8 unless another measure is given. A piece
 * ends after a space if one is near, and never inside a character. Joined, the pieces are the text.
 */
export function splitText(text: string, max: number, sizeOf = utf8Bytes): string[] {
  const pieces: string[] = [];
  for (let rest = text; rest;) {
    const [first = ''] = rest;
    const fitting = cutText(rest, max, sizeOf) || first;
    const words = fitting.slice(0, fitting.lastIndexOf(' ') + 1);
    const piece = fitting !== rest && words.length > fitting.length / 2 ? words : fitting;
    pieces.push(piece);
    rest = rest.slice(piece.length);
  }
  return pieces;
}

/** The refusal of a text that must go in one message and does not fit, if it does not. */
export function tooLong(text: string, maxBytes: number, sizeOf = utf8Bytes): string | undefined {
  const bytes = sizeOf(text);
  return bytes > maxBytes
    ? `not sent: that is ${bytes} bytes long, and at most ${maxBytes} fit`
    : undefined;
}

/** A line of a scene is cut short a little after this. */
const MAX_SHOWN_LENGTH = 900;

/** A text of any length, as lines that are each shown whole. */
export function shownLines(text: string): string[] {
  return text ? splitText(text, MAX_SHOWN_LENGTH, ({ length }) => length) : [text];
}
