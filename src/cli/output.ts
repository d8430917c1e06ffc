import { fstatSync, writeFileSync } from 'node:fs';
import { printable } from '../actors/printable.js';
import { singleQuoted } from '../lab/programs/spec.js';
import { reasonOf } from '../net/sockets/reasons.js';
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
  write(lines.map((line) => `${paint(line, colour).trimEnd()}\n`).join(''), stream);
}

export function write(content: string, stream: NodeJS.WriteStream = process.stdout): void {
  // Node's own stream takes no notice when a disk has room for only a part.
  if (stream !== process.stdout || !fstatSync(1).isFile()) return void stream.write(content);
  try {
    writeFileSync(1, content);
  } catch (error) {
    stream.emit('error', error);
  }
}

export function complain(message: string): void {
  status();
  process.stderr.write(`botworlds: ${printable(message)}\n`);
}

const failures = new Set<string>();

/** Says what went wrong, lets the command give what results it has, and then exits with 2. */
export function failLater(message: string): void {
  if (failures.has(message)) return;
  if (failures.size === 0) process.on('exit', () => (process.exitCode = 2));
  failures.add(message);
  complain(message);
}

/** Makes an error on stdout show in the exit status. A closed log does not end a server. */
export function watchOutput(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // `| head` has all that it wants, and the status is still the verdict.
    if (error.code !== 'EPIPE') failLater(`cannot write to stdout: ${reasonOf(error)}`);
    if (process.stdout.isTTY) process.exit();
    // A command that would print for ever ends as it does on a signal.
    process.emit('SIGTERM', 'SIGTERM');
  });
}

export function printJson(document: unknown): void {
  // JSON escapes the C0 controls by itself, but not the others that a terminal obeys.
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  write(`${JSON.stringify(document, undefined, 2).replace(/[\x7f-\x9f]/g, escape)}\n`);
}

export function columns(stream: NodeJS.WriteStream = process.stdout): number {
  return (stream.isTTY && stream.columns) || DEFAULT_COLUMNS;
}

/** A command that can be pasted into a shell. */
export function commandLine(words: readonly (string | number)[]): string {
  return ['botworlds', ...words.map(String).map(shellWord)].join(' ');
}

export function shellWord(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word;
  if (printable(word) === word) return singleQuoted(word);
  const escaped = [...Buffer.from(word)].map((byte) =>
    /[\w ./-]/.test(String.fromCharCode(byte))
      ? String.fromCharCode(byte)
      : `\\x${byte.toString(16).padStart(2, '0')}`,
  );
  return `$'${escaped.join('')}'`;
}

/** A path as an argument, where a leading dash would make it an option. */
export function asArgument(path: string): string {
  return /^-./s.test(path) ? `./${path}` : path;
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
