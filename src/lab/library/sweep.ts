import * as z from 'zod';
import type { Scenario } from '../scenario/schema.js';
import { validate } from '../scenario/validate.js';
import { localPool } from '../sweep/pool.js';
import { shrinkEach, type Shrunk } from '../sweep/shrink.js';
import { summaryOf, type Summary } from '../sweep/summary.js';
import { RUN_TIMEOUT_MS, sweep as sweepSeeds } from '../sweep/sweep.js';
import { load, scenarioOptions, type ScenarioOptions } from './options.js';

export interface SweepOptions extends ScenarioOptions {
  /** Both ends are included. Without it: 1 to 100. */
  readonly seeds?: { readonly from: number; readonly to: number };
  /** Unless this is false, the first failure of each invariant is shrunk. */
  readonly shrink?: boolean;
}

export interface SweepResult extends Summary {
  /** Each `scenario` can be handed to `simulate`, with the same world, bots and programs. */
  readonly shrunk: readonly Shrunk[];
}

const seeds = z
  .strictObject({ from: z.int().min(0), to: z.int() })
  .refine(({ from, to }) => to >= from, 'expected "to" to be at least "from"');
const schema = scenarioOptions.extend({ seeds, shrink: z.boolean() }).partial();

/** Runs many seeds in this thread, and shrinks the failures. It rejects only for bad input. */
export async function sweep(
  scenario: string | Scenario,
  options: SweepOptions = {},
): Promise<SweepResult> {
  validate(schema, options, ['options']);
  const { seeds = { from: 1, to: 100 }, shrink = true } = options;
  const loaded = await load(scenario, options);
  const pool = localPool(loaded);
  const { signal } = new AbortController();
  const tally = await sweepSeeds(loaded, seeds, pool, {
    timeoutMs: RUN_TIMEOUT_MS,
    signal,
  }).finally(() => pool.close());
  const shrunk = shrink ? await shrinkEach(loaded, tally.firstFailures(), signal) : [];
  return { ...summaryOf(loaded, tally), shrunk };
}
