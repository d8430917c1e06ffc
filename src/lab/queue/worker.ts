import { once } from 'node:events';
import { Worker } from 'bullmq';
import { textOfThrown } from '../../actors/thrown.js';
import { InputError } from '../input-error.js';
import { release } from '../package.js';
import type { UserCode } from '../programs/cast.js';
import type { Pool } from '../sweep/pool.js';
import { fingerprintsOf } from './fingerprints.js';
import { jobSchema, KEEP_SECONDS, QUEUE, repliesKey, type Job, type Reply } from './job.js';
import { plainly, RedisClient } from './redis.js';

/** A dead worker's batch goes to another within a few of these. */
const LOCK_MS = 4000;

export interface Working {
  readonly pool: Pool;
  readonly jobs: number;
  readonly code: UserCode;
  readonly signal: AbortSignal;
  readonly tell: (news: string) => void;
}

/** Runs a queue's batches on a pool until the signal, or until Redis is lost. */
export async function work(
  url: string,
  { pool, jobs, code, signal, tell }: Working,
): Promise<void> {
  const own = { release: release(), code: await fingerprintsOf(code) };
  const redis = await RedisClient.open(url);
  let told: string | undefined;
  const tellOnce = (news: string): void => {
    if (news !== told) tell((told = news));
  };
  const replyTo = async (job: Job): Promise<Omit<Reply, 'jobId'>> => {
    try {
      assertSame(own, job);
      return { runs: await pool.run(job.batch) };
    } catch (error) {
      tellOnce(`a job failed: ${textOfThrown(error)}`);
      return { refusal: textOfThrown(error) };
    }
  };
  const perform = async ({ id: jobId, data }: { id?: string; data: unknown }): Promise<void> => {
    const job = jobSchema.safeParse(data).data;
    if (!job) throw new Error(`this worker runs the release ${own.release}, and the sweep another`);
    const [key, reply] = [repliesKey(job.sweep), { jobId, ...(await replyTo(job)) }];
    await redis.connection
      .multi()
      .rpush(key, JSON.stringify(reply))
      .expire(key, KEEP_SECONDS)
      .exec();
  };
  const worker = new Worker(QUEUE, perform, {
    connection: redis.connection,
    concurrency: jobs,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 2,
    maxStalledCount: 10,
    runRetryDelay: 500,
  })
    .on('error', (error) => tellOnce(`Redis: ${plainly(error)}`))
    .on('failed', (_, { message }) => tellOnce(`a job failed: ${message}`));
  try {
    await redis.unlessLost(worker.waitUntilReady()).catch((error: unknown) => {
      throw new InputError(`cannot use Redis at ${redis.host}: ${plainly(error)}`);
    });
    tell(`waiting for jobs at ${redis.host}, ${jobs} at a time`);
    if (!signal.aborted) await redis.unlessLost(once(signal, 'abort'));
    await redis.unlessLost(worker.close());
  } finally {
    // Without Redis this may never settle, but it does end the worker's timers.
    void worker.close(true);
    redis.close();
  }
}

function assertSame(own: Pick<Job, 'release' | 'code'>, job: Job): void {
  if (job.release !== own.release)
    throw new Error(`it runs the release ${own.release}, and the sweep ${job.release}`);
  for (const [flag, hash] of Object.entries(job.code)) {
    if (own.code[flag] === undefined) throw new Error(`it was started without ${flag}`);
    if (own.code[flag] !== hash)
      throw new Error(
        `its ${flag} is not the sweep's; start it again with the same code and arguments`,
      );
  }
}
