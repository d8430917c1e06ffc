import { castOf, isExact } from '../programs/cast.js';
import type { Loaded } from '../scenario/plan.js';
import { MAX_BATCH, type Batch } from './batch.js';
import { PoolLost, type Pool } from './pool.js';
import type { Ran } from './seed.js';
import { Tally } from './tally.js';

export interface SeedRange {
  readonly from: number;
  readonly to: number;
}

export interface Sweeping {
  /** Real time for one run. */
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
  readonly onProgress?: (tally: Tally) => void;
  /** The sweep then ends with the seeds that are done. */
  readonly onLost?: (error: PoolLost) => void;
}

export const RUN_TIMEOUT_MS = 60_000;

/** A batch should take about this long: short enough for Ctrl-C, long enough to be worth sending. */
const BATCH_EVENTS = 10_000;

/** The Ith of N nearly equal parts of a range, from 1. A part may be empty. */
export function shardOf({ from, to }: SeedRange, index: number, count: number): SeedRange {
  const start = (part: number): number => from + Math.floor(((to - from + 1) * part) / count);
  return { from: start(index - 1), to: start(index) - 1 };
}

/** Runs the seeds on a pool, and counts them in their own order, whatever order they finish in. */
export async function sweep(
  loaded: Loaded,
  { from, to }: SeedRange,
  pool: Pool,
  options: Sweeping,
): Promise<Tally> {
  const { timeoutMs, signal, onProgress, onLost } = options;
  const { name, scenario, entrants = [], worldModule } = loaded;
  const shared = { name, scenario, entrants: [...entrants], programs: castOf(worldModule) };
  const largest = isExact(worldModule) ? MAX_BATCH : 1;
  const tally = new Tally();
  const underWay: Promise<Ran[]>[] = [];
  let next = from;
  let size = 1;
  let interrupt = (): void => undefined;
  signal.addEventListener('abort', () => interrupt());
  while (!signal.aborted) {
    while (next <= to && underWay.length < pool.width) {
      const seeds = Array.from({ length: Math.min(size, to - next + 1) }, () => next++);
      const batch: Batch = { ...shared, seeds, firstSeed: from, timeoutMs };
      const running = pool.run(batch);
      // Only the oldest is awaited, and those behind it fail when the pool is closed.
      running.catch(() => undefined);
      underWay.push(running);
    }
    const oldest = underWay.shift();
    if (!oldest) break;
    const runs = await new Promise<Ran[]>((resolve, reject) => {
      interrupt = () => resolve([]);
      oldest.then(resolve, reject);
    }).catch((error: unknown) => {
      if (!(error instanceof PoolLost && onLost)) throw error;
      onLost(error);
    });
    if (!runs) break;
    for (const ran of runs) tally.add(ran);
    const events = Number(runs[0]?.figures.events ?? BATCH_EVENTS);
    size = Math.max(
      1,
      Math.min(
        largest,
        Math.floor(BATCH_EVENTS / (events + 1)),
        Math.floor((to - next) / pool.width),
      ),
    );
    onProgress?.(tally);
  }
  return tally;
}
