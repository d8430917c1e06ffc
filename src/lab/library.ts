import * as z from 'zod';
import type { Tagged } from '../actors/journal.js';
import type { Bot, Strategy, WorldModule } from '../bots/world-module.js';
import type { World } from '../worlds/world.js';
import { enter, entrantOf, withEntrants } from './arena/entrants.js';
import { LiveRun } from './run/live.js';
import type { Result } from './run/monitor.js';
import { Simulation } from './run/simulation.js';
import { adoptScenario, loadScenario, loadWorld, worldOfScenario } from './scenario/load.js';
import { override, type Overrides } from './scenario/overrides.js';
import { planRun } from './scenario/plan.js';
import type { Scenario } from './scenario/schema.js';

export interface SimulateOptions extends Overrides {
  readonly seed?: number;
  /** Run over loopback, in real time. */
  readonly sockets?: boolean;
  /** A world of your own, from `defineWorld`. */
  readonly world?: WorldModule;
  /** More kinds of bot for the scenario to name, from `defineBot`. */
  readonly bots?: Readonly<Record<string, Bot>>;
  /** Strategies that join the run, as with `--entrant`. */
  readonly entrants?: Readonly<Record<string, Strategy<never>>>;
}

/** Runs a bundled scenario, a file or a scenario given as data. It rejects only for bad input. */
export async function simulate(
  scenario: string | Scenario,
  options: SimulateOptions = {},
): Promise<Result> {
  const isName = typeof scenario === 'string';
  const base =
    options.world ?? (await (isName ? worldOfScenario(scenario) : loadWorld(scenario.world)));
  const worldModule = base && { ...base, bots: { ...base.bots, ...options.bots } };
  const entrants = worldModule
    ? Object.entries(options.entrants ?? {}).map(([name, strategy]) =>
        entrantOf(worldModule, name, strategy),
      )
    : [];
  const own = worldModule && withEntrants(worldModule, entrants);
  const loaded = await (isName
    ? loadScenario(scenario, own)
    : adoptScenario(scenario.world, scenario, '.', own));
  const plan = planRun(
    enter(override(loaded, options), entrants),
    options.seed ?? loaded.scenario.seed ?? 1,
    { recovers: !options.sockets },
  );
  if (!options.sockets) return new Simulation(plan).finish();
  const live = await LiveRun.onLoopback(plan);
  live.begin();
  await live.ended;
  return live.watch().result();
}

/** A bot: a program that is handed a host and its config, and calls `host.finish` when it is done. */
export function defineBot<S = object, N extends Tagged = Tagged>(
  start: Bot<S, N>['start'],
): Bot<S, N> {
  return { summary: 'A bot of your own', start };
}

export interface WorldDefinition<S, M extends Tagged, N extends Tagged>
  extends
    Pick<World<S, M, N>, 'name' | 'transport'>,
    Partial<Pick<World<S, M, N>, 'port' | 'settings' | 'invariants' | 'assumes' | 'openEnded'>> {
  readonly server: World<S, M, N>['server']['start'];
  readonly bots: Readonly<Record<string, Bot<S, N>>>;
}

const DEFAULT_PORT = 7000;

/** A world for `simulate`. Its outcome counts the bots that finished well and badly. */
export function defineWorld<
  M extends Tagged = Tagged,
  S extends object = object,
  N extends Tagged = Tagged,
>(definition: WorldDefinition<S, M, N>): WorldModule {
  const { server, bots, ...given } = definition;
  const world: World = {
    summary: 'A world of your own',
    port: DEFAULT_PORT,
    settings: z.strictObject({}),
    invariants: () => ({ see: () => undefined }),
    ...given,
    server: { start: server },
    reporter() {
      const outcome = { succeeded: 0, failed: 0 };
      return {
        see: (entry) =>
          entry.type === 'finish' && outcome[entry.verdict.ok ? 'succeeded' : 'failed']++,
        outcome: () => outcome,
        summary: () => [],
        scene: () => [],
      };
    },
  };
  return { world, bots };
}
