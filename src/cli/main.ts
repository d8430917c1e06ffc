import { Command, CommanderError } from 'commander';
import { textOfThrown } from '../actors/thrown.js';
import { InputError } from '../lab/input-error.js';
import { version } from '../lab/package.js';
import { assertMeant, noteInputs, withBundledPaths, withHomes } from './arguments.js';
import { complain, watchOutput } from './output.js';

/** Only the command that is asked for is loaded, which shortens every start. */
const COMMANDS: Readonly<Record<string, () => Promise<{ define(program: Command): void }>>> = {
  list: () => import('./list.js'),
  sim: () => import('./sim.js'),
  replay: () => import('./replay.js'),
  sweep: () => import('./sweep.js'),
  worker: () => import('./worker.js'),
  serve: () => import('./serve.js'),
  bot: () => import('./bot.js'),
  play: () => import('./play.js'),
  check: () => import('./check.js'),
  proxy: () => import('./proxy.js'),
  arena: () => import('./arena.js'),
  new: () => import('./new.js'),
};

const program = new Command('botworlds')
  .description(
    'Runs servers and bots on a simulated network with faults, or on real sockets, and finds where they break.',
  )
  .version(version())
  .exitOverride()
  .configureOutput({ outputError });

function outputError(text: string): void {
  const message = text.replace(/^error: /, '').trim();
  complain(message.replaceAll('\n', ' '));
}

async function loadUserCode(_: Command, command: Command): Promise<void> {
  noteInputs(command);
  const { world, server, client } = command.opts<Partial<Record<string, string>>>();
  if ((world ?? server ?? client) !== undefined)
    await (await import('./user-code.js')).admitUserCode(world);
}

async function main(): Promise<void> {
  const opening = [
    'sim',
    'robot-world',
    ...(process.stdin.isTTY && process.stdout.isTTY ? ['--watch'] : []),
  ];
  const words =
    process.argv.length > 2 ? withBundledPaths(withHomes(process.argv.slice(2))) : opening;
  const asked = Object.keys(COMMANDS).find((name) => name === words[0]);
  await assertMeant(words, asked !== undefined);
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (name === (asked ?? name)) (await load()).define(program);
  }
  for (const command of program.commands) {
    command.option('--world <file>', 'a module with a world of your own, from defineWorld');
  }
  await program.hook('preAction', loadUserCode).parseAsync(words, { from: 'user' });
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const text = textOfThrown(error);
    complain(error instanceof InputError ? text : `internal error: ${text}`);
    if (process.env.BOTWORLDS_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}

watchOutput();
main().catch(fail);
