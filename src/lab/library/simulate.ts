import * as z from 'zod';
import { LiveRun } from '../run/live.js';
import type { Result } from '../run/monitor.js';
import { Simulation } from '../run/simulation.js';
import { planRun } from '../scenario/plan.js';
import type { Scenario } from '../scenario/schema.js';
import { validate } from '../scenario/validate.js';
import { load, scenarioOptions, type ScenarioOptions } from './options.js';

export interface SimulateOptions extends ScenarioOptions {
  readonly seed?: number;
  /** Run over loopback, in real time. */
  readonly sockets?: boolean;
}

const schema = scenarioOptions.extend({ seed: z.number(), sockets: z.boolean() }).partial();

/** Runs a bundled scenario, a file or a scenario given as data. It rejects only for bad input. */
export async function simulate(
  scenario: string | Scenario,
  options: SimulateOptions = {},
): Promise<Result> {
  validate(schema, options, ['options']);
  const loaded = await load(scenario, options);
  const seed = options.seed ?? loaded.scenario.seed ?? 1;
  const plan = planRun(loaded, seed, { recovers: !options.sockets });
  if (!options.sockets) return new Simulation(plan).complete();
  const live = await LiveRun.onLoopback(plan);
  live.begin();
  await live.ended;
  return live.watch().result();
}
