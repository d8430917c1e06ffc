import * as z from 'zod';
import type { Entry } from '../../actors/journal.js';
import { InputError } from '../input-error.js';
import { isExact } from '../programs/cast.js';
import { locatedText } from '../programs/location.js';
import type { Result } from '../run/monitor.js';
import { Simulation } from '../run/simulation.js';
import { TimeUp, within } from '../run/watchdog.js';
import { planRun, type Loaded } from '../scenario/plan.js';
import { chartSchema, type CoverageRecorder } from './coverage.js';
import { divergenceOf, divergenceSchema } from './divergence.js';

/** How often a failure that may be a process's bad luck is tried again. */
export const RETRIES = 2;
/** The entries of a run that are kept, to find where a second run parts from it. */
export const MAX_COMPARED = 200_000;
/** These runs did not end by themselves, so to run them again would take as long. */
export const ENDLESS = ['real-time-limit', 'event-limit'];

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
    /** The transitions, and a user's machines, that no earlier run of its batch came upon. */
    taken: z.array(z.string()).default([]),
    charts: z.array(chartSchema).default([]),
    divergence: divergenceSchema.optional(),
  }),
);

export type Ran = z.output<typeof runsSchema>[number];

export interface Running {
  /** Real time for one run, besides what a process takes. */
  readonly timeoutMs: number;
  readonly coverage?: CoverageRecorder | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Runs a seed, and again if it fails or `isFirst`, to see whether the result can be trusted. */
export async function trySeed(
  loaded: Loaded,
  seed: number,
  running: Running,
  isFirst: boolean,
): Promise<Ran> {
  const { world, bots } = loaded.worldModule;
  const hasUserCode =
    loaded.entrants ?? [world.server, ...Object.values(bots)].some(({ runtime }) => runtime);
  const [first, second]: [Entry[], Entry[]] = [[], []];
  const ran = await runSeed(loaded, seed, running, hasUserCode || isFirst ? first : undefined);
  const { violation } = ran;
  if (violation ? ENDLESS.includes(violation.invariant) : !isFirst) return ran;
  const again = (entries?: Entry[]): Promise<Ran> =>
    runSeed(loaded, seed, { ...running, coverage: undefined }, entries);
  if (isExact(loaded.worldModule)) {
    const { digest, violation: other } = await again(first.length > 0 ? second : undefined);
    const isSame = digest === ran.digest && other?.invariant === violation?.invariant;
    return isSame ? ran : { ...ran, divergence: divergenceOf(first, second) };
  }
  if (!violation) return ran;
  for (let tries = 0; tries < RETRIES; tries++)
    if ((await again()).violation?.invariant === violation.invariant) return ran;
  const warning = `seed ${seed} broke ${violation.invariant} once, but not in ${RETRIES} more tries: ${violation.detail}`;
  return { ...ran, violation: undefined, warnings: [...ran.warnings, warning] };
}

/** Throws only for bad input: a run that throws, or takes too long, is a failure like any other. */
export async function runSeed(
  loaded: Loaded,
  seed: number,
  running: Running,
  entries?: Entry[],
): Promise<Ran> {
  const { timeoutMs, coverage } = running;
  const blank = {
    seed,
    digest: '',
    figures: {},
    warnings: [],
    happened: [],
    taken: [],
    charts: [],
  };
  let simulation: Simulation | undefined;
  try {
    simulation = new Simulation(planRun(loaded, seed), { onTransition: coverage?.see });
    if (entries)
      simulation.run.entry$.subscribe(
        (entry) => entries.length < MAX_COMPARED && entries.push(entry),
      );
    await runOut(simulation, running);
    const result = simulation.finish();
    return {
      ...blank,
      ...coverage?.news(),
      digest: result.digest,
      figures: figuresOf(result),
      violation: result.violations[0],
      warnings: [...result.warnings],
      happened: [...simulation.monitor.happened],
    };
  } catch (error) {
    simulation?.close();
    if (error instanceof InputError && simulation) throw error;
    const [invariant, detail] =
      error instanceof TimeUp
        ? ['real-time-limit', `the run took over ${timeoutMs} ms of real time`]
        : ['no-throw', locatedText(error)];
    return {
      ...blank,
      ...coverage?.news(),
      violation: { invariant, atMs: simulation?.nowMs ?? 0, detail },
    };
  }
}

async function runOut(simulation: Simulation, { timeoutMs, signal }: Running): Promise<void> {
  if (simulation.isSynchronous) {
    return within(timeoutMs, () => {
      while (simulation.step());
    });
  }
  const { worldModule, limitMs } = simulation.plan;
  const endMs = performance.now() + timeoutMs + (isExact(worldModule) ? 0 : limitMs);
  await simulation.advance(() => performance.now() > endMs || Boolean(signal?.aborted));
  if (!simulation.isOver) throw new TimeUp();
}

function figuresOf({ outcome, virtualMs, events }: Result): Ran['figures'] {
  const figures: Ran['figures'] = {};
  for (const [key, value] of Object.entries({ ...outcome, virtualMs, events })) {
    if (
      typeof value === 'string' ||
      typeof value === 'boolean' ||
      (typeof value === 'number' && Number.isFinite(value))
    )
      figures[key] = value;
  }
  return figures;
}
