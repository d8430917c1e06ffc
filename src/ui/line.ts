import { eastAsianWidth } from 'get-east-asian-width';
import { printable } from '../actors/printable.js';
import type { Span, Tone } from '../worlds/scene.js';

/** A span that is safe to draw and knows how many columns it takes. */
export interface TextRun extends Span {
  readonly width: number;
  readonly inverse?: boolean;
  /** Exact colours, for pictures: an SGR sequence's parameters. */
  readonly colours?: string;
}

export type Line = readonly TextRun[];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** No screen is wider, so no more of a text is looked at. */
const MAX_COLUMNS = 1000;
const NARROW = /^[ -~\u00b7\u2022\u2026\u2190-\u2193\u2500-\u25fc\u2800-\u28ff]*$/;
/** Terminals disagree about the width of these, and of what they are joined to. */
const UNCERTAIN =
  /[\u20e3\p{Regional_Indicator}\p{Emoji_Modifier}\p{Default_Ignorable_Code_Point}\u1160-\u11ff\uff9e\uff9f]/u;
/** Persian and the Indic scripts are spelled with joiners, which follow a letter or its signs. */
const JOINER_IN_A_WORD = /(?<=\p{L}\p{M}{0,8})(?<!\p{Variation_Selector})[\u200c\u200d]/u;
const DROPPED = new RegExp(`(?!${JOINER_IN_A_WORD.source})${UNCERTAIN.source}`, 'gu');
/** Joiners, and the accents and vowel signs that stand on the letter before them. */
const COMBINING = /[\p{Mn}\p{Me}\p{Join_Control}]/u;

/** The only way for text to get on the screen. */
export function run(text: string | number, tone?: Tone): TextRun {
  const raw = String(text).slice(0, MAX_COLUMNS);
  if (NARROW.test(raw)) return { text: raw, tone, width: raw.length };
  const safe = printable(raw.normalize()).replace(DROPPED, '');
  return { text: safe, tone, width: Array.from(safe, columnsOf).reduce((a, b) => a + b, 0) };
}

export function runOf(span: Span | string | number): TextRun {
  return typeof span === 'object' ? run(span.text, span.tone) : run(span);
}

function columnsOf(character: string): number {
  return COMBINING.test(character) ? 0 : eastAsianWidth(character.codePointAt(0) ?? 0);
}

export function widthOf(line: Line): number {
  return line.reduce((sum, { width }) => sum + width, 0);
}

export function widest(lines: readonly Line[]): number {
  return lines.reduce((most, line) => Math.max(most, widthOf(line)), 0);
}

/** The first `columns` of a line, and the rest. */
export function split(line: Line, columns: number): [Line, Line] {
  const head: TextRun[] = [];
  let room = columns;
  for (const [index, part] of line.entries()) {
    if (part.width <= room) {
      head.push(part);
      room -= part.width;
      continue;
    }
    let [text, width] = ['', 0];
    for (const character of part.text) {
      if (width + columnsOf(character) > room) break;
      text += character;
      width += columnsOf(character);
    }
    const rest = { ...part, text: part.text.slice(text.length), width: part.width - width };
    return [
      [...head, { ...part, text, width }],
      [rest, ...line.slice(index + 1)],
    ];
  }
  return [head, []];
}

export function clip(line: Line, columns: number): Line {
  if (widthOf(line) <= columns) return line;
  return columns > 0 ? [...split(line, columns - 1)[0], run('…', 'dim')] : [];
}

/** Exactly this wide. */
export function fit(line: Line, columns: number): Line {
  const clipped = clip(line, columns);
  const gap = columns - widthOf(clipped);
  return gap > 0 ? [...clipped, run(' '.repeat(gap))] : clipped;
}

/** Exactly this wide, cut in its middle, since a number or a port at its end tells names apart. */
export function fitName(name: TextRun, columns: number): Line {
  const tail = /\d{1,5}$/.exec(name.text)?.[0] ?? '';
  if (name.width <= columns || tail.length + 2 > columns) return fit([name], columns);
  return [...fit([name], columns - tail.length), run(tail, name.tone)];
}

/** Breaks at a space where there is one, and indents what follows. */
export function wrap(line: Line, columns: number): Line[] {
  const lines: Line[] = [];
  let rest = line;
  while (widthOf(rest) > columns && columns > 8) {
    const start = split(rest, columns)[0]
      .map(({ text }) => text)
      .join('');
    const toSpace = run(start.slice(0, start.lastIndexOf(' ') + 1)).width;
    const [head, tail] = split(rest, toSpace > columns / 2 ? toSpace : columns);
    lines.push(head);
    rest = [run('  '), ...tail];
  }
  return [...lines, clip(rest, columns)];
}

export function beside(left: readonly Line[], leftWidth: number, right: readonly Line[]): Line[] {
  const rows = Math.max(left.length, right.length);
  return Array.from({ length: rows }, (_, row) => [
    ...fit(left[row] ?? [], leftWidth),
    ...(right[row] ?? []),
  ]);
}
