import { existsSync, statSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import type { Arena, Strategy, WorldModule } from '../../bots/world-module.js';
import type { Program } from '../../worlds/world.js';
import { InputError, unknown } from '../input-error.js';
import { castOf } from '../programs/cast.js';
import { singleQuoted, wordsOf } from '../programs/spec.js';
import type { Loaded } from '../scenario/plan.js';
import { commandProgram } from './command.js';
import { guarded, moduleProgram } from './module.js';
import { seat } from './seat.js';

/** A user's strategy, ready to play in one world. */
export interface Entrant {
  readonly name: string;
  readonly program: Program;
}

export function arenaOf({ world, arena }: WorldModule): Arena {
  if (!arena) throw new InputError(`the world ${world.name} takes no entrants`);
  return arena;
}

/** `mine=python3 bot.py` is named `mine`, and `python3 bot.py` or `./bot.ts` is named `bot`. */
export function parseEntrant(spec: string): { name: string; source: string } {
  const [, given, source = spec] = /^([a-z][a-z\d-]{0,23})=(.+)$/s.exec(spec) ?? [];
  const words = existsSync(source) ? [source] : wordsOf(source);
  const file = words.findLast((word) => existsSync(word)) ?? words[0] ?? '';
  const stem = basename(file, extname(file))
    .replace(/[^\w-]/g, '-')
    .replace(/^[^a-z]+/i, '');
  return { name: given ?? (stem.slice(0, 24) || 'entrant'), source };
}

/** A spec is the path of a JavaScript or TypeScript module, or else a command line. */
export async function loadEntrants(
  worldModule: WorldModule,
  specs: readonly string[],
): Promise<Entrant[]> {
  const entrants: Entrant[] = [];
  const taken = new Set([...Object.keys(worldModule.bots), ...(worldModule.arena?.entrants ?? [])]);
  for (const spec of specs) {
    const arena = arenaOf(worldModule);
    const { name, source } = parseEntrant(spec);
    // Such as `twin=hunter`, which lets a bundled bot meet itself.
    const bundled =
      arena.seat === 'bots' && arena.entrants.includes(source) && name !== source
        ? worldModule.bots[source]
        : undefined;
    if (!bundled && /^[\w-]+$/.test(source) && !existsSync(source)) {
      throw new InputError(
        `${unknown('entrant', source, arena.entrants)}; for a program, give its path or command line`,
      );
    }
    if (taken.has(name)) {
      throw new InputError(
        `the name "${name}" is taken; give the entrant another, as in mine=${source}`,
      );
    }
    taken.add(name);
    const isModule = /\.[cm]?[jt]s$/.test(source) && (existsSync(source) || !/\s/.test(source));
    const program =
      bundled ??
      (isModule ? await moduleProgram(source, arena) : commandProgram(commandFor(source), arena));
    entrants.push({ name, program });
  }
  return entrants;
}

/** A Python file by itself is meant to be run by Python. */
function commandFor(source: string): string {
  const isScript = source.endsWith('.py') && existsSync(source) && !(statSync(source).mode & 0o100);
  return isScript ? `python3 ${singleQuoted(resolve(source))}` : source;
}

export function entrantOf(
  worldModule: WorldModule,
  name: string,
  strategy: Strategy<never>,
): Entrant {
  const arena = arenaOf(worldModule);
  return {
    name,
    program: { start: (host, config) => seat(arena, guarded(strategy), host, config) },
  };
}

/** The world with the entrants as kinds of bot, or with the one entrant as its server. */
export function withEntrants(worldModule: WorldModule, entrants: readonly Entrant[]): WorldModule {
  const [first, second] = entrants;
  if (!first) return worldModule;
  if (arenaOf(worldModule).seat === 'server') {
    if (castOf(worldModule)?.server)
      throw new InputError(
        `an entrant of ${worldModule.world.name} is its server, and so is --server`,
      );
    if (second) throw new InputError(`a run of ${worldModule.world.name} takes one entrant`);
    return { ...worldModule, world: { ...worldModule.world, server: first.program } };
  }
  const bots = entrants.map(
    ({ name, program }) => [name, { ...program, summary: 'An entrant' }] as const,
  );
  return { ...worldModule, bots: { ...worldModule.bots, ...Object.fromEntries(bots) } };
}

/** The scenario with the entrants in it: each joins once, unless the scenario already names it. */
export function enter(loaded: Loaded, entrants: readonly Entrant[]): Loaded {
  if (entrants.length === 0) return loaded;
  const { worldModule, scenario } = loaded;
  const names = entrants.map(({ name }) => name);
  const { bots = [] } = scenario;
  const joining =
    arenaOf(worldModule).seat === 'bots'
      ? names.filter((name) => !bots.some(({ bot }) => bot === name))
      : [];
  return {
    ...loaded,
    entrants: names,
    worldModule: withEntrants(worldModule, entrants),
    scenario: { ...scenario, bots: [...bots, ...joining.map((bot) => ({ bot }))] },
  };
}
