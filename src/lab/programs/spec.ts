import type { Address } from '../../actors/network.js';
import type { World } from '../../worlds/world.js';

/** How long a server may take to listen, and a client's process to connect. */
export const START_MS = 10_000;

/** The longest pause before a process's input, the pause before each line, and that before its end. */
export const TYPING_MS = { start: 2000, line: 200, end: 2000 };

/** The part that a program plays. */
export interface Casting {
  readonly world: World;
  readonly side: 'server' | 'client';
  /** What is typed at it. Without this its input stays open, and silent. */
  readonly input?: string | undefined;
}

export function typedLines(input: string): string[] {
  return input.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** If the spec's first word is a JavaScript or TypeScript file, that runs inside the simulation. */
export function isNodeProgram(spec: string): boolean {
  return /\.[cm]?[jt]s$/.test(wordsOf(spec)[0] ?? '');
}

/** A command line with the address that its program is to listen on or connect to. */
export function filledIn(text: string, { host, port }: Address): string {
  return text.replaceAll('{host}', host).replaceAll('{port}', String(port));
}

/** Splits at spaces, and knows a shell's quotes. */
export function wordsOf(line: string): string[] {
  return (line.match(/(?:'[^']*'|"[^"]*"|\\.|\S)+/gs) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"|\\(.)/gs, '$1$2$3'),
  );
}

/** One word for a POSIX shell, whatever it holds. */
export function singleQuoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
