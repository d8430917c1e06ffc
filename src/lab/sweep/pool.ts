import { availableParallelism } from 'node:os';
import { InputError } from '../input-error.js';
import { packagePath } from '../package.js';
import { isExact, type UserCode } from '../programs/cast.js';
import { expectShortRuns } from '../run/heap.js';
import { newHeartbeat, STALL_MS, whenStalled } from '../run/stall.js';
import type { Loaded } from '../scenario/plan.js';
import { BAD_INPUT, batchSchema, runBatch, type BatchRequest } from './batch.js';
import { runsSchema, type Ran } from './seed.js';

/** A process mostly waits, so this many runs with one share a core. */
export const PROCESSES_A_CORE = 8;

/** Somewhere to run batches: this thread, others, or a queue's workers. */
export interface Pool {
  /** How many batches to keep under way. */
  readonly width: number;
  run(batch: unknown): Promise<Ran[]>;
  close(): Promise<void>;
}

/** No more batches can be run, but those that are done still count. */
export class PoolLost extends InputError {}

/** A user's code never gave its thread back. */
export class Stalled extends InputError {
  constructor(readonly seed: number) {
    super(`in seed ${seed}, your code ran for ${STALL_MS / 1000} s without returning`);
  }
}

export async function threadPool(
  jobs: number,
  { world, server, client, entrant }: UserCode = {},
): Promise<Pool> {
  const { Piscina } = await import('piscina');
  expectShortRuns();
  const piscina = new Piscina<BatchRequest, unknown>({
    filename: packagePath('dist', world === undefined ? 'command' : 'library', 'batch.js'),
    minThreads: jobs,
    maxThreads: jobs,
  });
  const code = { world, server, client, entrant };
  return {
    width: 4 * jobs,
    async run(batch) {
      // A run with no user's code is synchronous and has a time-out of its own, so it needs no
      // heartbeat.
      const heartbeat = (world ?? server ?? client) === undefined ? undefined : newHeartbeat();
      const stall = new AbortController();
      const watching = heartbeat && whenStalled(heartbeat, () => stall.abort());
      try {
        return runsSchema.parse(
          await piscina.run({ batch, code, heartbeat }, { signal: heartbeat && stall.signal }),
        );
      } catch (error) {
        if (stall.signal.aborted) throw new Stalled(heartbeat?.seed[0] ?? -1);
        throw error instanceof Error && error.cause === BAD_INPUT
          ? new InputError(error.message)
          : error;
      } finally {
        clearInterval(watching);
      }
    },
    close: () => piscina.destroy(),
  };
}

/** For code that cannot be sent to a thread, and for processes, whose runs go side by side. */
export function localPool(loaded: Loaded, jobs?: number): Pool {
  const closing = new AbortController();
  const lanes = isExact(loaded.worldModule)
    ? 1
    : (jobs ?? PROCESSES_A_CORE * availableParallelism());
  const underWay = new Set<Promise<unknown>>();
  return {
    // Seeds are counted in order, so those behind a slow one must be able to start.
    width: lanes === 1 ? 1 : 4 * lanes,
    async run(batch) {
      while (underWay.size >= lanes) await Promise.race(underWay);
      if (closing.signal.aborted) return [];
      const running = runBatch(loaded, batchSchema.parse(batch), undefined, closing.signal);
      const over: Promise<unknown> = running
        .catch(() => undefined)
        .finally(() => underWay.delete(over));
      underWay.add(over);
      return running;
    },
    async close() {
      closing.abort();
      await Promise.all(underWay);
    },
  };
}
