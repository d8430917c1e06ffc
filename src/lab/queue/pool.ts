import { randomUUID } from 'node:crypto';
import { Queue } from 'bullmq';
import { InputError } from '../input-error.js';
import { release } from '../package.js';
import type { UserCode } from '../programs/cast.js';
import { PoolLost, type Pool } from '../sweep/pool.js';
import type { Ran } from '../sweep/seed.js';
import { fingerprintsOf } from './fingerprints.js';
import { KEEP_SECONDS, QUEUE, repliesKey, replySchema, type Job } from './job.js';
import { plainly, RedisClient } from './redis.js';

/** How often the jobs that are out are looked for in Redis. */
const AUDIT_SECONDS = 1;

interface Pending {
  readonly job: Job;
  resolve(runs: Ran[]): void;
  reject(error: unknown): void;
}

export async function queuePool(url: string, code: UserCode): Promise<Pool> {
  const about = { release: release(), code: await fingerprintsOf(code), sweep: randomUUID() };
  return new QueuePool(await RedisClient.open(url), about);
}

/** Hands batches to a queue's workers. Each settles once, however often it had to be started. */
class QueuePool implements Pool {
  readonly width = 128;
  private readonly queue: Queue;
  private readonly pending = new Map<string, Pending>();
  private failure: Error | undefined;

  constructor(
    private readonly redis: RedisClient,
    private readonly about: Omit<Job, 'batch'>,
  ) {
    const streams = { events: { maxLen: 100 } };
    // An error of the connection shows in `lost`, and any other in the call that met it.
    this.queue = new Queue(QUEUE, { connection: redis.connection, streams }).on(
      'error',
      () => undefined,
    );
    redis.unlessLost(this.listen()).catch((error: unknown) => this.fail(error));
  }

  run(batch: unknown): Promise<Ran[]> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const [jobId, job] = [randomUUID(), { ...this.about, batch }];
      this.pending.set(jobId, { job, resolve, reject });
      this.add(jobId, job).catch((error: unknown) => this.fail(error));
    });
  }

  async close(): Promise<void> {
    const { redis, queue, about } = this;
    const ids = [...this.pending.keys()];
    this.failure ??= new Error('the pool is closed');
    const tidy = async (): Promise<void> => {
      await Promise.all(ids.map((jobId) => queue.remove(jobId)));
      await redis.connection.del(repliesKey(about.sweep), queue.toKey('events'));
    };
    // The sweep's result stands, whether or not Redis is still there to be tidied.
    await redis.unlessLost(tidy()).catch(() => undefined);
    redis.close();
  }

  private async add(jobId: string, job: Job): Promise<void> {
    const options = { jobId, removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } };
    await this.queue.add('batch', job, options);
  }

  private async listen(): Promise<void> {
    const blocking = this.redis.duplicate();
    let auditMs = performance.now();
    while (!this.failure) {
      const [, text] = (await blocking.blpop(repliesKey(this.about.sweep), AUDIT_SECONDS)) ?? [];
      if (text !== undefined) this.take(text);
      if (performance.now() - auditMs < 1000 * AUDIT_SECONDS) continue;
      await this.audit();
      auditMs = performance.now();
    }
  }

  private take(text: string): void {
    const { jobId, runs, refusal } = replySchema.parse(JSON.parse(text));
    if (refusal !== undefined) throw new InputError(`a worker failed: ${refusal}`);
    this.pending.get(jobId)?.resolve(runs);
    this.pending.delete(jobId);
  }

  /** Queues again the jobs that Redis has forgotten, as it does when it is started empty. */
  private async audit(): Promise<void> {
    const { connection } = this.redis;
    const jobs = [...this.pending];
    const found = await Promise.all(
      jobs.map(([jobId]) => connection.hmget(this.queue.toKey(jobId), 'name', 'failedReason')),
    );
    // A job that is gone may have been done, with its reply not yet taken.
    for (let text; (text = await connection.lpop(repliesKey(this.about.sweep)));) this.take(text);
    for (const [n, [jobId, { job }]] of jobs.entries()) {
      const [name, failedReason] = found[n] ?? [];
      if (failedReason) throw new InputError(explained(failedReason));
      if (!name && !this.failure && this.pending.has(jobId)) await this.add(jobId, job);
    }
  }

  private fail(error: unknown): void {
    this.failure ??=
      error instanceof InputError
        ? error
        : new PoolLost(`Redis at ${this.redis.host} refused: ${plainly(error)}`);
    for (const pending of this.pending.values()) pending.reject(this.failure);
  }
}

/**
 * Explains a failed job. Today's workers reply even to a job that they cannot do, but those of the
 * first release fail on reading it.
 */
function explained(failedReason: string): string {
  return failedReason.startsWith('name: ')
    ? `a worker runs an older release than this sweep's ${release()}; stop it, and start one of this release`
    : `a worker failed: ${plainly(failedReason)}`;
}
