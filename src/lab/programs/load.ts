import type { WorldModule } from '../../bots/world-module.js';
import type { Program } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { MAX_CLIENTS, withCast, type UserCode } from './cast.js';
import { isNodeProgram, wordsOf, type Casting } from './spec.js';

/** The world with the programs of `--server` and `--client` in it. `input` is typed at the clients. */
export async function withPrograms(
  worldModule: WorldModule,
  { server, client = [] }: UserCode,
  input?: string,
): Promise<WorldModule> {
  const { world } = worldModule;
  if (client.length > MAX_CLIENTS)
    throw new InputError(`--client may be given ${MAX_CLIENTS} times at most`);
  return withCast(
    worldModule,
    server === undefined ? undefined : await loadProgram(server, { world, side: 'server' }),
    await Promise.all(client.map((spec) => loadProgram(spec, { world, side: 'client', input }))),
  );
}

async function loadProgram(spec: string, casting: Casting): Promise<Program> {
  const [file, ...words] = wordsOf(spec);
  const { side } = casting;
  if (!file) throw new InputError(`--${side} needs a command line, such as './${side}.mjs {port}'`);
  return isNodeProgram(spec)
    ? (await import('./node/program.js')).nodeProgram(file, words, casting)
    : (await import('./process/program.js')).processProgram(spec, casting);
}
