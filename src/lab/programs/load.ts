import type { WorldModule } from '../../bots/world-module.js';
import type { Program, World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { MAX_CLIENTS, withCast, type UserCode } from './cast.js';
import { wordsOf, type Side } from './spec.js';

/** The world with the programs of `--server` and `--client` in it. */
export async function withPrograms(
  worldModule: WorldModule,
  { server, client = [] }: UserCode,
): Promise<WorldModule> {
  const { world } = worldModule;
  if (client.length > MAX_CLIENTS)
    throw new InputError(`--client may be given ${MAX_CLIENTS} times at most`);
  return withCast(
    worldModule,
    server === undefined ? undefined : await loadProgram(server, 'server', world),
    await Promise.all(client.map((spec) => loadProgram(spec, 'client', world))),
  );
}

/** If the spec's first word is a JavaScript or TypeScript file, that runs inside the simulation. */
async function loadProgram(spec: string, side: Side, world: World): Promise<Program> {
  const [file, ...words] = wordsOf(spec);
  if (!file) throw new InputError(`--${side} needs a command line, such as './${side}.mjs {port}'`);
  if (!/\.[cm]?[jt]s$/.test(file)) {
    const { processProgram } = await import('./process/program.js');
    return processProgram(spec, side, world);
  }
  const { nodeProgram } = await import('./node/program.js');
  return nodeProgram(file, words, side, world);
}
