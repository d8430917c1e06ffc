import * as z from 'zod';
import type { Bot, Strategy, WorldModule } from '../../bots/world-module.js';
import { enter, entrantOf, withEntrants } from '../arena/entrants.js';
import { assertCast } from '../programs/cast.js';
import { withPrograms } from '../programs/load.js';
import { adoptScenario, findWorld, loadScenario, worldOfScenario } from '../scenario/load.js';
import { override, type Overrides } from '../scenario/overrides.js';
import type { Loaded } from '../scenario/plan.js';
import { MAX_BOTS, type Scenario } from '../scenario/schema.js';

/** What `simulate` and `sweep` both take. */
export interface ScenarioOptions extends Overrides {
  /** A world of your own, from `defineWorld`. */
  readonly world?: WorldModule;
  /** More kinds of bot for the scenario to name, from `defineBot`. */
  readonly bots?: Readonly<Record<string, Bot>>;
  /** Strategies that join the run, as with `--entrant`. */
  readonly entrants?: Readonly<Record<string, Strategy<never>>>;
  /** Programs of your own, as with `--server` and `--client`. */
  readonly server?: string;
  readonly clients?: readonly string[];
}

const table = z.record(z.string(), z.unknown());

export const scenarioOptions = z
  .strictObject({
    net: z.unknown(),
    settings: table,
    count: z.int().min(0).max(MAX_BOTS),
    world: z.object({ world: z.object({}) }, 'expected a world from defineWorld'),
    bots: table,
    entrants: table,
    server: z.string(),
    clients: z.array(z.string()),
  })
  .partial();

export async function load(scenario: string | Scenario, options: ScenarioOptions): Promise<Loaded> {
  const isName = typeof scenario === 'string';
  const base =
    options.world ?? (await (isName ? worldOfScenario(scenario) : findWorld(scenario.world)));
  const worldModule =
    base &&
    (await withPrograms(
      { ...base, bots: { ...base.bots, ...options.bots } },
      { server: options.server, client: options.clients },
    ));
  const entrants = worldModule
    ? Object.entries(options.entrants ?? {}).map(([name, strategy]) =>
        entrantOf(worldModule, name, strategy),
      )
    : [];
  const own = worldModule && withEntrants(worldModule, entrants);
  const loaded = await (isName
    ? loadScenario(scenario, own)
    : adoptScenario(scenario.world, scenario, '.', own));
  assertCast(loaded.worldModule);
  return enter(override(loaded, options), entrants);
}
