import type { AnyTransitionDefinition } from 'xstate';
import * as z from 'zod';
import { textOfThrown } from '../../actors/thrown.js';
import { enter, loadEntrants, withEntrants } from '../arena/entrants.js';
import { Simulation } from '../run/simulation.js';
import { TimeUp, within } from '../run/watchdog.js';
import { adoptScenario, loadWorld } from '../scenario/load.js';
import { planRun, type Loaded } from '../scenario/plan.js';
import { validate } from '../scenario/validate.js';
import { transitionKey } from './coverage.js';

export const MAX_BATCH = 50;

/** Some seeds of one scenario: what a worker is sent. It is only data, and may come from a queue. */
export const batchSchema = z.object({
  name: z.string(),
  scenario: z.looseObject({ world: z.string() }),
  seeds: z.array(z.int().min(0)).max(MAX_BATCH),
  /** The names of the entrants that the worker must have been given. */
  entrants: z.array(z.string()),
  timeoutMs: z.int().min(1),
});

export type Batch = z.output<typeof batchSchema>;

export const runsSchema = z.array(
  z.object({
    seed: z.int(),
    digest: z.string(),
    /** The outcome's top-level scalars, and the run's own figures. */
    figures: z.record(z.string(), z.union([z.number(), z.string(), z.boolean()])),
    violation: z.object({ invariant: z.string(), atMs: z.number(), detail: z.string() }).optional(),
    warnings: z.array(z.string()).default([]),
    /** Those of the world's `sometimes` that happened. */
    happened: z.array(z.string()).default([]),
    /** The transitions that no earlier run of its batch took. */
    taken: z.array(z.string()).default([]),
  }),
);

export type Ran = z.output<typeof runsSchema>[number];

export interface BatchRequest {
  readonly batch: unknown;
  /** From this process's own command line, never from a queue. */
  readonly specs: readonly string[];
}

let last: { key: string; loaded: Loaded } | undefined;

export default async function runBatch({ batch, specs }: BatchRequest): Promise<Ran[]> {
  const { seeds, timeoutMs, ...what } = validate(batchSchema, batch);
  const key = JSON.stringify(what);
  if (last?.key !== key) {
    const worldModule = await loadWorld(what.scenario.world);
    const given = what.entrants.length > 0 ? await loadEntrants(worldModule, specs) : [];
    const entrants = what.entrants.map((name) => {
      const entrant = given.find((each) => each.name === name);
      if (!entrant)
        throw new Error(`the worker was not given the entrant "${name}"; start it with --entrant`);
      return entrant;
    });
    const own = withEntrants(worldModule, entrants);
    last = {
      key,
      loaded: enter(await adoptScenario(what.name, what.scenario, undefined, own), entrants),
    };
  }
  const { loaded } = last;
  const known = new Set<AnyTransitionDefinition>();
  return seeds.map((seed) => runSeed(loaded, seed, timeoutMs, known));
}

/** Never throws: a run that does, or that takes too long, is a failure like any other. */
export function runSeed(
  loaded: Loaded,
  seed: number,
  timeoutMs: number,
  known = new Set<AnyTransitionDefinition>(),
): Ran {
  let simulation: Simulation | undefined;
  const taken: string[] = [];
  const onTransition = (transition: AnyTransitionDefinition): void => {
    if (!known.has(transition)) taken.push(transitionKey(transition));
    known.add(transition);
  };
  let ran: Ran = { seed, digest: '', figures: {}, warnings: [], happened: [], taken };
  try {
    within(timeoutMs, () => {
      simulation = new Simulation(planRun(loaded, seed), { onTransition });
      const { digest, outcome, virtualMs, events, violations, warnings } = simulation.finish();
      const figures: Ran['figures'] = {};
      for (const [key, value] of Object.entries({ ...outcome, virtualMs, events })) {
        if (typeof value !== 'object' && (typeof value !== 'number' || Number.isFinite(value)))
          figures[key] = value;
      }
      const happened = [...simulation.monitor.happened];
      ran = {
        seed,
        digest,
        figures,
        violation: violations[0],
        warnings: [...warnings],
        happened,
        taken,
      };
    });
    return ran;
  } catch (error) {
    simulation?.run.dismiss();
    const [invariant, detail] =
      error instanceof TimeUp
        ? ['real-time-limit', `the run took over ${timeoutMs} ms of real time`]
        : ['no-throw', textOfThrown(error)];
    return { ...ran, violation: { invariant, atMs: simulation?.nowMs ?? 0, detail } };
  }
}
