import * as z from 'zod';
import { enter, loadEntrants, withEntrants } from '../arena/entrants.js';
import { InputError } from '../input-error.js';
import { castSchema, miscast, type UserCode } from '../programs/cast.js';
import { withPrograms } from '../programs/load.js';
import { beat, type Heartbeat } from '../run/stall.js';
import { adoptScenario, loadWorld } from '../scenario/load.js';
import type { Loaded } from '../scenario/plan.js';
import { validate } from '../scenario/validate.js';
import { CoverageRecorder } from './coverage.js';
import { trySeed, type Ran } from './seed.js';

export const MAX_BATCH = 50;

/** Some seeds of one scenario: what a worker is sent. It is only data, and may come from a queue. */
export const batchSchema = z.object({
  name: z.string(),
  scenario: z.looseObject({ world: z.string() }),
  /** The names of the entrants that the worker must have been given. */
  entrants: z.array(z.string()),
  programs: castSchema.optional(),
  seeds: z.array(z.int().min(0)).max(MAX_BATCH),
  /** The sweep's first seed, which is run twice to see that it repeats. */
  firstSeed: z.int().optional(),
  timeoutMs: z.int().min(1),
});

export type Batch = z.output<typeof batchSchema>;

export interface BatchRequest {
  readonly batch: unknown;
  /** From this process's own command line, never from a queue. */
  readonly code: UserCode;
  readonly heartbeat?: Heartbeat | undefined;
}

/** An error loses its class on the way to another thread, but not its cause. */
export const BAD_INPUT = 'bad input';

let last: { key: string; loaded: Loaded } | undefined;

/** A worker thread's task. */
export default async function runRequest({ batch, code, heartbeat }: BatchRequest): Promise<Ran[]> {
  const stop = heartbeat && beat(heartbeat);
  try {
    const valid = validate(batchSchema, batch);
    const key = JSON.stringify([valid.name, valid.scenario, valid.entrants, valid.programs]);
    if (last?.key !== key) last = { key, loaded: await load(valid, code) };
    return await runBatch(last.loaded, valid, (seed) => heartbeat?.seed.fill(seed));
  } catch (error) {
    throw error instanceof InputError ? new Error(error.message, { cause: BAD_INPUT }) : error;
  } finally {
    stop?.();
  }
}

export async function runBatch(
  loaded: Loaded,
  { seeds, firstSeed, timeoutMs }: Batch,
  onSeed?: (seed: number) => void,
  signal?: AbortSignal,
): Promise<Ran[]> {
  const coverage = new CoverageRecorder(loaded.worldModule);
  const runs: Ran[] = [];
  for (const seed of seeds) {
    onSeed?.(seed);
    runs.push(await trySeed(loaded, seed, { timeoutMs, coverage, signal }, seed === firstSeed));
  }
  return runs;
}

async function load(batch: Batch, code: UserCode): Promise<Loaded> {
  if (code.world !== undefined && !last)
    await (await import('../modules/world.js')).importWorld(code.world);
  const problem = batch.programs && miscast(batch.programs, code);
  if (problem) throw new InputError(`the worker cannot run ${batch.name}: ${problem}`);
  const worldModule = await withPrograms(
    await loadWorld(batch.scenario.world),
    batch.programs ? code : {},
  );
  const given =
    batch.entrants.length > 0 ? await loadEntrants(worldModule, code.entrant ?? []) : [];
  const entrants = batch.entrants.map((name) => {
    const entrant = given.find((each) => each.name === name);
    if (!entrant)
      throw new InputError(
        `the worker was not given the entrant "${name}"; start it with --entrant`,
      );
    return entrant;
  });
  const own = withEntrants(worldModule, entrants);
  return enter(await adoptScenario(batch.name, batch.scenario, undefined, own), entrants);
}
