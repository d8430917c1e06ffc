import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { Writable } from 'node:stream';
import * as z from 'zod';
import type { Arena, Decide, Strategy } from '../../bots/world-module.js';
import type { Program } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { compilerError } from '../modules/compiler-error.js';
import { packagePath } from '../package.js';
import { locatedText } from '../programs/location.js';
import type { Bundle } from '../programs/node/bundle.js';
import { singleQuoted } from '../programs/spec.js';
import { refuseExit } from '../run/uncaught.js';
import { TimeUp, withDeadline, within } from '../run/watchdog.js';
import { commandProgram } from './command.js';
import { FIRST_THINK_MS, THINK_MS } from './lockstep.js';
import { seat, stderrOf } from './seat.js';

const EXPORTED = '__botworldsExports';
const NOT_LOADED = `it had not loaded after ${FIRST_THINK_MS / 1000} s`;
const withStrategy = z.object({
  default: z.custom<CallableFunction>((value) => typeof value === 'function'),
});

/** Plays for a module whose default export is a strategy. Each run loads it anew, so that a seed repeats. */
export async function moduleProgram(path: string, arena: Arena): Promise<Program> {
  const code = await bundleOf(path);
  const { exports, evaluated } = evaluate(code, () => undefined);
  const isAtOnce = exports.length > 0;
  await withDeadline(evaluated, FIRST_THINK_MS).catch((error: unknown) => {
    throw compilerError(path, error);
  });
  strategyIn(path, exports);
  // A simulation cannot wait for a top-level `await`, but it can for a process.
  if (!isAtOnce) return commandProgram(commandFor(code.path), arena);
  return {
    start(host, config) {
      const stderr = stderrOf(host);
      const { exports } = evaluate(code, (text) => stderr.write(text));
      return seat(arena, guarded(strategyIn(path, exports)), host, config);
    },
  };
}

export async function bundleOf(path: string): Promise<Bundle> {
  return (await import('../programs/node/bundle.js')).bundle(path, EXPORTED);
}

/** Runs a module with fresh variables. Its exports are there at once, unless it awaits. */
export function evaluate(
  code: Bundle,
  print: (text: Buffer) => void,
): { exports: unknown[]; evaluated: Promise<void> } {
  const exports: unknown[] = [];
  const own = {
    require: createRequire(code.path),
    console: new Console(new Writable({ write: (text: Buffer, _, done) => (print(text), done()) })),
    [EXPORTED]: (all: unknown) => exports.push(all),
  };
  const globals = new Proxy(own, {
    get: (_, name): unknown => Reflect.get(name in own ? own : globalThis, name),
  });
  Object.assign(own, { globalThis: globals, global: globals });
  let evaluated = Promise.resolve();
  try {
    shielded(FIRST_THINK_MS, () => void (evaluated = code.run(globals)));
  } catch {
    evaluated = Promise.reject(new Error(NOT_LOADED));
  }
  // A load that fails leaves no exports, which is how a run hears of it.
  evaluated.catch(() => undefined);
  return { exports, evaluated };
}

export function strategyIn(path: string, [exports]: readonly unknown[]): CallableFunction {
  const strategy = withStrategy.safeParse(exports).data?.default;
  if (!strategy) throw new InputError(`${path} must export a function as its default`);
  return strategy;
}

function commandFor(path: string): string {
  const words = [process.execPath, packagePath('dist', 'command', 'entrant-main.js'), path];
  return words.map(singleQuoted).join(' ');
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

function shielded(timeoutMs: number, work: () => void): void {
  const restore = refuseExit();
  try {
    within(timeoutMs, work);
  } finally {
    restore();
  }
}

function timed(think: () => unknown): unknown {
  let answer: unknown;
  try {
    shielded(THINK_MS, () => (answer = think()));
  } catch (error) {
    throw error instanceof TimeUp
      ? new Error(`it did not answer within ${THINK_MS} ms`)
      : new Error(locatedText(error));
  }
  return answer;
}
