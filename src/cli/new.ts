import { existsSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { arenaOf, parseEntrant } from '../lab/arena/entrants.js';
import { InputError } from '../lab/input-error.js';
import { packagePath } from '../lab/package.js';
import { loadWorld } from '../lab/scenario/load.js';
import { writeOutput } from './files.js';
import { examples } from './options.js';
import { asArgument, commandLine, print, shellWord, text } from './output.js';

export function define(program: Command): void {
  program
    .command('new')
    .description('write a working strategy for the arena, for you to improve')
    .argument('<world>', 'a world that has an arena, such as robot-world')
    .argument('<file>', 'the file to write, whose name ends in .ts or .py')
    .addHelpText('after', examples('new robot-world mine.ts', 'new labyrinth mine.py'))
    .action(run);
}

async function run(name: string, file: string): Promise<void> {
  const worldModule = await loadWorld(name);
  const { entrants } = arenaOf(worldModule);
  const extension = extname(file);
  const template = packagePath('examples', 'entrants', name + extension);
  if (!['.ts', '.py'].includes(extension) || !existsSync(template))
    throw new InputError(`an entrant can be written as a .ts or a .py file, and not as ${file}`);
  if (existsSync(file)) throw new InputError(`${file} is already there; name another file`);
  writeOutput(file, readFileSync(template, 'utf8'));
  const path = asArgument(file);
  const source = extension === '.py' ? `python3 ${shellWord(path)}` : path;
  const entrant = parseEntrant(source).name;
  const isTaken = Object.hasOwn(worldModule.bots, entrant) || entrants.includes(entrant);
  print([
    text(`Wrote ${file}. To see how it fares:`),
    text(
      `  ${commandLine(['arena', name, '--entrant', isTaken ? `mine=${source}` : source])}`,
      'accent',
    ),
  ]);
}
