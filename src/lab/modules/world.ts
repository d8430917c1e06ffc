import { Console } from 'node:console';
import { existsSync } from 'node:fs';
import { register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import type { WorldModule } from '../../bots/world-module.js';
import { InputError } from '../input-error.js';
import { packagePath } from '../package.js';
import { STALL_MS } from '../run/stall.js';
import { addWorld } from '../scenario/load.js';
import { validate } from '../scenario/validate.js';
import { compilerError } from './compiler-error.js';

/** For a top-level `await`. A loop is stopped sooner. */
const LOAD_MS = 1.5 * STALL_MS;

const program = z.object({ start: z.function() }, 'expected what defineBot gives');
const exported = z.object({
  default: z.custom<WorldModule>(
    (value) => z.object({ world: z.object({ server: program }) }).safeParse(value).success,
  ),
});
const whole = z.object({
  name: z
    .string()
    .regex(/^[a-zA-Z][\w-]{0,31}$/, 'expected a letter and then up to 31 letters, digits, - or _'),
  transport: z.enum(['tcp', 'udp']),
  port: z.int().min(1).max(65_535),
  bots: z.record(z.string(), program),
});

/** Loads the module that `--world` names, and adds its world to the bundled ones. */
export async function importWorld(path: string): Promise<void> {
  if (!existsSync(path)) throw new InputError(`cannot read ${path}: no such file or folder`);
  process.setSourceMapsEnabled(true);
  // Standard output is for the result, which may be JSON.
  globalThis.console = new Console(process.stderr);
  register(pathToFileURL(packagePath('dist', 'command', 'hooks.js')));
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    timer = setTimeout(
      reject,
      LOAD_MS,
      new Error(`it was still waiting after ${LOAD_MS / 1000} s`),
    );
  });
  const module: unknown = await Promise.race([import(pathToFileURL(resolve(path)).href), late])
    .catch(async (error: unknown) => {
      throw compilerError(path, error instanceof SyntaxError ? await located(path, error) : error);
    })
    .finally(() => clearTimeout(timer));
  const worldModule = exported.safeParse(module).data?.default;
  if (!worldModule)
    throw new InputError(
      `${path} exports no world: it needs \`export default defineWorld({ … })\``,
    );
  try {
    validate(whole, { ...worldModule.world, bots: worldModule.bots });
  } catch (error) {
    throw compilerError(path, error);
  }
  addWorld(worldModule);
}

/** Node does not say where an imported module's syntax is wrong, but esbuild does. */
async function located(path: string, error: SyntaxError): Promise<unknown> {
  const { build } = await import('esbuild');
  const options = {
    bundle: true,
    write: false,
    packages: 'external',
    format: 'esm',
    logLevel: 'silent',
  } as const;
  return build({ ...options, entryPoints: [resolve(path)] }).then(
    () => error,
    (failure: unknown) => failure,
  );
}
