import { relative } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../lab/input-error.js';
import { isFile, noteInput, withHome } from '../lab/inputs.js';
import { packagePath } from '../lab/package.js';
import { wordsOf } from '../lab/programs/spec.js';
import { commandLine, shellWord } from './output.js';

/** What people try for a command, and the words that do it. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  watch: ['sim', '--watch'],
  run: ['sim'],
  simulate: ['sim'],
  test: ['check'],
  server: ['serve'],
  start: ['serve'],
  client: ['bot'],
  join: ['play'],
  ls: ['list'],
};
const TAKES_ADDRESS = ['bot', 'check', 'play', 'proxy'];
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  sim: ['robot-world'],
  sweep: ['psi'],
  serve: ['psi'],
  play: ['robot-world'],
  arena: ['robot-world'],
  new: ['robot-world', 'mine.ts'],
  bot: ['psi', '127.0.0.1:3999'],
  check: ['psi', '127.0.0.1:3999'],
  proxy: ['psi', '127.0.0.1:3999'],
};
const INPUT_OPTIONS = ['world', 'server', 'client', 'entrant', 'input', 'scenario'];
const OUTPUT_OPTION = /^--(out|trace|html|junit|pcap|mermaid)(=|$)/;
const BUNDLED_PATH = /(?<=^|[= ])(?:\.\/)?(?:sims|examples)\/[\w./-]+(?= |$)/g;

/** A shell leaves the `~` of `--out=~/photos` as it is. */
export function withHomes(words: readonly string[]): string[] {
  return words.map((word) => word.replace(/(?<=^--[a-z]+=|^)~(\/.*)?$/s, withHome));
}

/** Outside a clone, a file of the package's `sims` or `examples` is read from where it is installed. */
export function withBundledPaths(words: readonly string[]): string[] {
  const isOutput = (n: number): boolean =>
    words[0] === 'new' ||
    OUTPUT_OPTION.test(words[n] ?? '') ||
    OUTPUT_OPTION.exec(words[n - 1] ?? '')?.[2] === '';
  return words.map((word, n) =>
    word.replace(BUNDLED_PATH, (path) => {
      if (isOutput(n) || isFile(path) || !isFile(packagePath(path))) return path;
      const installed = relative('.', packagePath(path));
      return word.includes(' ') ? shellWord(installed) : installed;
    }),
  );
}

/** Refuses words that are nearly a command, with the command that was meant. */
export async function assertMeant(words: readonly string[], isCommand: boolean): Promise<void> {
  const [first = '', ...rest] = words;
  const refuse = (problem: string, meant: readonly string[]): never => {
    throw new InputError(`${problem}; try \`${commandLine(meant)}\``);
  };
  if (!isCommand) {
    const [command, ...flags] = Object.hasOwn(SYNONYMS, first) ? (SYNONYMS[first] ?? []) : [];
    const given = rest.length > 0 ? rest : (EXAMPLES[command ?? ''] ?? []);
    if (command) refuse(`"${first}" is not a command`, [command, ...given, ...flags]);
    if (Object.hasOwn(EXAMPLES, rest[0] ?? ''))
      refuse('the command comes first', rest.toSpliced(1, 0, first));
    const { bundledScenarios } = await import('../lab/scenario/load.js');
    if (bundledScenarios().includes(first) || /\.(ya?ml|json)$/.test(first))
      refuse(`"${first}" is not a command`, ['sim', ...words]);
    if (/\.jsonl(\.gz)?$/.test(first)) refuse(`"${first}" is not a command`, ['replay', ...words]);
    return;
  }
  const example = EXAMPLES[first];
  if (example && rest.length === 0) refuse(`${first} needs a world`, [first, ...example]);
  const at = rest.findIndex((word, n) => n < 3 && n > 0 && /^\d{1,5}$/.test(word) && !isFile(word));
  const host = rest[at - 1] ?? '-';
  if (!TAKES_ADDRESS.includes(first) || host.startsWith('-') || /:\d+$/.test(host)) return;
  const isHost = at === 2 || /^localhost$|\./.test(host);
  const meant = isHost
    ? rest.toSpliced(at - 1, 2, `${host}:${rest[at]}`)
    : rest.with(at, `127.0.0.1:${rest[at]}`);
  if (!rest[0]?.startsWith('-')) refuse('an address is written host:port', [first, ...meant]);
}

/** Keeps the files that a command names from being written over, also those that it reads late. */
export function noteInputs(command: Command): void {
  const options = command.opts<Partial<Record<string, string | string[]>>>();
  const named = [...command.args, ...INPUT_OPTIONS.flatMap((name) => options[name] ?? [])];
  for (const each of named) [each, ...wordsOf(each.replace(/^[\w-]+=/, ''))].forEach(noteInput);
}
