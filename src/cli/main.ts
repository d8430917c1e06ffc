import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { printable } from '../actors/printable.js';
import { InputError } from '../lab/input-error.js';
import { packageFolder } from '../lab/scenario/load.js';
import { terminal } from '../ui/dashboard/terminal.js';
import { arena } from './arena.js';
import { bot } from './bot.js';
import { check } from './check.js';
import { list } from './list.js';
import { play } from './play.js';
import { proxy } from './proxy.js';
import { replay } from './replay.js';
import { serve } from './serve.js';
import { sim } from './sim.js';
import { sweep } from './sweep.js';
import { worker } from './worker.js';

const manifest = readFileSync(join(packageFolder(), 'package.json'), 'utf8');

const program = new Command('botworlds')
  .description(
    'A laboratory for small network worlds: seeded simulations, and the same machines on real sockets.',
  )
  .version(/"version": *"(.+?)"/.exec(manifest)?.[1] ?? 'unknown')
  .exitOverride()
  .configureOutput({
    outputError: (text) =>
      complain(
        text
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' '),
      ),
  });

for (const define of [list, sim, replay, sweep, worker, serve, bot, play, check, proxy, arena])
  define(program);

function complain(text: string): void {
  process.stderr.write(`botworlds: ${printable(text)}\n`);
}

for (const stream of [process.stdout, process.stderr]) {
  // `| head` closes the pipe: that ends the output, but a server's closed log does not end the server.
  stream.on('error', () => stream === process.stdout && process.exit());
}

const opening = ['sim', 'robot-world', ...(process.stdout.isTTY && terminal() ? ['--watch'] : [])];

try {
  await program.parseAsync(process.argv.length > 2 ? process.argv : [...process.argv, ...opening]);
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const text = error instanceof Error ? error.message : String(error);
    complain(error instanceof InputError ? text : `internal error: ${text}`);
    if (process.env.BOTWORLDS_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
