import { printable } from '../actors/printable.js';
import { clip, run, type Line } from '../ui/line.js';
import { paint, wantsColour } from '../ui/paint.js';
import { bar } from '../ui/panels/bars.js';
import type { Tone } from '../worlds/scene.js';

const DEFAULT_COLUMNS = 100;

/** A whole line of text, of any length, to print in one tone. */
export function text(content: string, tone?: Tone): Line {
  return [{ ...run('', tone), text: printable(content) }];
}

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  const colour = wantsColour(stream);
  stream.write(lines.map((line) => `${paint(line, colour).trimEnd()}\n`).join(''));
}

export function printJson(document: unknown): void {
  // JSON escapes the C0 controls by itself, but not the others that a terminal obeys.
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(
    `${JSON.stringify(document, undefined, 2).replace(/[\x7f-\x9f]/g, escape)}\n`,
  );
}

export function columns(stream: NodeJS.WriteStream = process.stdout): number {
  return (stream.isTTY && stream.columns) || DEFAULT_COLUMNS;
}

/** A command that can be pasted into a shell. */
export function commandLine(words: readonly (string | number)[]): string {
  const quote = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return ['botworlds', ...words.map(String).map(quote)].join(' ');
}

let statusShown = false;

/** Rewrites the one line of progress at the foot of a terminal. With no line, clears it. */
export function status(line?: Line): void {
  const { stderr } = process;
  if (!stderr.isTTY || !(line || statusShown)) return;
  statusShown = line !== undefined;
  stderr.write(
    `\r${line ? paint(clip(line, columns(stderr) - 1), wantsColour(stderr)) : ''}\x1b[K`,
  );
}

export function statusBar(done: number, total: number, remark: string): void {
  status([...bar(done, total, 30, 'info'), run(` ${done}/${total}${remark}`)]);
}

/** A line about something that happened at this time of a run. */
export function stamped(atMs: number, content: string, tone?: Tone): Line {
  return text(`${(atMs / 1000).toFixed(3).padStart(8)}  ${content}`, tone);
}

/** A line of the log, above any line of progress. */
export function log(line: Line): void {
  status();
  print([line], process.stderr);
}

/** Returns the function that shows how much of a long job is done, and how long the rest will take. */
export function progress(total: number): (done: number, failed?: number) => void {
  const startMs = performance.now();
  return (done, failed) => {
    const seconds = Math.ceil(
      ((performance.now() - startMs) * (total - done)) / Math.max(1, done) / 1000,
    );
    const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    statusBar(done, total, `${failed ? `, ${failed} failed` : ''}, about ${left} left`);
  };
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
