import { randomUUID } from 'node:crypto';
import { Queue, QueueEvents, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { reasonOf } from '../../net/sockets/reasons.js';
import { InputError } from '../input-error.js';
import type { Pool } from './pool.js';
import { runsSchema } from './seed.js';

const QUEUE = 'botworlds';
const CONNECT_MS = 5000;
/** Redis may be away for this many seconds before a sweep or a worker gives up. */
const RECONNECTS = 10;
/** A dead worker's batch goes to another within a few of these. */
const LOCK_MS = 4000;
const KEEP_SECONDS = 600;

interface RedisClient {
  readonly connection: Redis;
  /** Fails when Redis is gone for good. */
  readonly lost: Promise<never>;
}

async function connect(url: string): Promise<RedisClient> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url)) {
    throw new InputError('--queue takes a URL such as redis://127.0.0.1:6379');
  }
  // The URL may hold a password, so only its host is ever shown.
  const { host } = new URL(url);
  let reached = false;
  let reason = 'it does not answer';
  const connection = new Redis(url, {
    lazyConnect: true,
    connectTimeout: CONNECT_MS,
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => (reached && tries <= RECONNECTS ? 1000 : null),
  });
  connection.on('error', (error) => (reason = reasonOf(error)));
  const silence = setTimeout(() => connection.disconnect(), CONNECT_MS);
  try {
    await connection.connect();
  } catch {
    connection.disconnect();
    throw new InputError(`cannot reach Redis at ${host}: ${reason}`);
  } finally {
    clearTimeout(silence);
  }
  reached = true;
  const lost = new Promise<never>((_, fail) =>
    connection.once('end', () => fail(new InputError(`lost Redis at ${host}: ${reason}`))),
  );
  lost.catch(() => undefined);
  return { connection, lost };
}

/** Hands batches to a queue's workers. Each settles once, however often it had to be started. */
export async function queuePool(url: string): Promise<Pool> {
  const { connection, lost } = await connect(url);
  const queue = new Queue(QUEUE, { connection }).on('error', () => undefined);
  const events = new QueueEvents(QUEUE, { connection }).on('error', () => undefined);
  const waiting = new Map<string, (result: unknown) => void>();
  const settle = (jobId: string, result: unknown): void => {
    waiting.get(jobId)?.(result);
    waiting.delete(jobId);
  };
  events.on('completed', ({ jobId, returnvalue }) => settle(jobId, returnvalue));
  events.on('failed', ({ jobId, failedReason }) =>
    settle(jobId, new InputError(`a worker failed: ${failedReason}`)),
  );
  lost.catch((error: unknown) => [...waiting.keys()].forEach((jobId) => settle(jobId, error)));
  await events.waitUntilReady();
  return {
    width: 128,
    async run(batch) {
      const jobId = randomUUID();
      const settled = new Promise((resolve) => waiting.set(jobId, resolve));
      queue
        .add('batch', batch, { jobId, removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } })
        .catch((error: unknown) =>
          settle(jobId, new InputError(`cannot queue a job: ${reasonOf(error)}`)),
        );
      const result = await settled;
      if (result instanceof Error) throw result;
      return runsSchema.parse(result);
    },
    async close() {
      await Promise.race([
        Promise.allSettled([...waiting.keys()].map((jobId) => queue.remove(jobId))),
        lost.catch(() => undefined),
      ]);
      await Promise.allSettled([events.close(), queue.close()]);
      connection.disconnect();
    },
  };
}

/** Runs a queue's batches on a pool until the signal, or until Redis is lost. */
export async function work(
  url: string,
  pool: Pool,
  jobs: number,
  signal: AbortSignal,
  tell: (news: string) => void,
): Promise<void> {
  const { connection, lost } = await connect(url);
  const worker = new Worker<unknown>(QUEUE, ({ data }) => pool.run(data), {
    connection,
    concurrency: jobs,
    lockDuration: LOCK_MS,
    stalledInterval: LOCK_MS / 2,
    maxStalledCount: 10,
  });
  worker
    .on('error', () => undefined)
    .on('failed', (_, { message }) => tell(`a job failed: ${message}`));
  try {
    await worker.waitUntilReady();
    tell(`waiting for jobs at ${new URL(url).host}, ${jobs} at a time`);
    const stopped = new Promise((resolve) =>
      signal.aborted ? resolve(undefined) : signal.addEventListener('abort', resolve),
    );
    await Promise.race([stopped, lost]);
  } finally {
    await worker.close(connection.status !== 'ready');
    connection.disconnect();
  }
}
