import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Decide, Strategy } from '../../bots/world-module.js';
import { InputError } from '../input-error.js';
import { TimeUp, within } from '../run/watchdog.js';
import { THINK_MS } from './lockstep.js';

/** A module whose default export is a strategy. */
export async function importStrategy(path: string): Promise<Strategy> {
  if (!existsSync(path)) throw new InputError(`cannot read ${path}: no such file or folder`);
  const loaded: unknown = await urlOf(path)
    .then((url) => import(url))
    .catch((error: unknown) => {
      const reason = error instanceof Error ? error.message.replace(/\s+/g, ' ') : String(error);
      throw new InputError(`cannot load ${path}: ${reason.slice(0, 300)}`);
    });
  const strategy =
    typeof loaded === 'object' && loaded && 'default' in loaded ? loaded.default : undefined;
  if (typeof strategy !== 'function')
    throw new InputError(`${path} must export a function as its default`);
  return guarded(strategy);
}

/** A user's function as a strategy. One that never returns is broken off. */
export function guarded(strategy: CallableFunction): Strategy {
  return (random): Decide => {
    let decide: unknown;
    return (observation) =>
      timed(() => {
        decide ??= Reflect.apply(strategy, undefined, [random]);
        if (typeof decide !== 'function') throw new Error('a strategy must return a function');
        return Reflect.apply(decide, undefined, [observation]);
      });
  };
}

function timed(think: () => unknown): unknown {
  let answer: unknown;
  try {
    within(THINK_MS, () => (answer = think()));
  } catch (error) {
    throw error instanceof TimeUp ? new Error(`it did not answer within ${THINK_MS} ms`) : error;
  }
  return answer;
}

/** Node 20 cannot run TypeScript, so such a module is bundled first. */
async function urlOf(path: string): Promise<string> {
  if (!path.endsWith('ts')) return pathToFileURL(resolve(path)).href;
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [resolve(path)],
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    logLevel: 'silent',
  });
  return `data:text/javascript;base64,${Buffer.from(outputFiles[0]?.contents ?? []).toString('base64')}`;
}
