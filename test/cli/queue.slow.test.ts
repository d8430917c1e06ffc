import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { queuePool } from '../../src/lab/queue/pool.js';
import { RedisClient } from '../../src/lab/queue/redis.js';
import { work } from '../../src/lab/queue/worker.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { override } from '../../src/lab/scenario/overrides.js';
import { localPool } from '../../src/lab/sweep/pool.js';
import { sweep } from '../../src/lab/sweep/sweep.js';
import { botworlds, scratch, start } from '../support/processes.js';
import { written } from '../support/programs.js';

const hasRedis = !spawnSync('redis-server', ['-v']).error;
const SWEEP = ['sweep', 'psi', '--count', 1, '--net', 'hostile', '--seeds', '1..60', '--json'];
const WAIT = { timeout: 30_000, interval: 100 };
const result = async (running) => JSON.parse((await running).stdout);
const loaded = override(await loadScenario('psi'), { count: 1 });

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

async function startRedis(onTestFinished, port) {
  port ??= await freePort();
  const child = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], {
    cwd: scratch(),
    stdio: 'ignore',
  });
  onTestFinished(() => child.kill('SIGKILL'));
  const ask = (...words) =>
    spawnSync('redis-cli', ['-p', port, ...words], { encoding: 'utf8' }).stdout.trim();
  await vi.waitUntil(() => ask('ping') === 'PONG', WAIT);
  return { child, port, ask, url: `redis://127.0.0.1:${port}` };
}

/** A worker in this process, until the result is called. */
function startWorker(url, code = {}) {
  const stop = new AbortController();
  const { signal } = stop;
  const working = work(url, { pool: localPool(loaded), jobs: 1, code, signal, tell() {} });
  return () => (stop.abort(), working);
}

async function digestOn(pool, to = 3) {
  const sweeping = { timeoutMs: 60_000, signal: new AbortController().signal };
  return (
    await sweep(loaded, { from: 1, to }, pool, sweeping).finally(() => pool.close())
  ).digest();
}

test.each([
  ['localhost:6379', '--queue takes a URL'],
  ['redis://', '--queue takes a URL'],
  ['redis://127.0.0.1/jobs', 'must be a number'],
  ['redis://:100%@127.0.0.1', 'written as %25'],
  ['env:NO_SUCH_VARIABLE', 'which is not set'],
])('the URL %s is refused', async (url, message) => {
  await expect(RedisClient.open(url)).rejects.toThrow(message);
});

test('an unreachable Redis is one line, without the password', async () => {
  const port = await freePort();
  const env = { QUEUE: `redis://:secret@127.0.0.1:${port}` };
  expect(await start([...SWEEP, '--queue', 'env:QUEUE'], { env }).done).toEqual({
    status: 2,
    stdout: '',
    stderr: `botworlds: cannot reach Redis at 127.0.0.1:${port}: connection refused\n`,
  });
});

describe.runIf(hasRedis).concurrent('with Redis', () => {
  test('a hundred sweeps in a row give the local digest, and leave nothing', async ({
    onTestFinished,
  }) => {
    const { url, ask } = await startRedis(onTestFinished);
    await expect(RedisClient.open(`${url}/99`)).rejects.toThrow('it has no such database');
    const stop = startWorker(url);
    const local = await digestOn(localPool(loaded));
    for (let n = 0; n < 100; n++) expect(await digestOn(await queuePool(url, {}))).toBe(local);
    await stop();
    expect(ask('keys', '*')).not.toMatch(/[\da-f]{8}-/);
    expect(Number(ask('xlen', 'bull:botworlds:events'))).toBeLessThan(10);
  });

  test('jobs are queued again when Redis is started empty', async ({ onTestFinished }) => {
    const { url, ask, child, port } = await startRedis(onTestFinished);
    const digest = digestOn(await queuePool(url, {}));
    await vi.waitUntil(() => ask('llen', 'bull:botworlds:wait') === '3', WAIT);
    child.kill('SIGKILL');
    await once(child, 'exit');
    await startRedis(onTestFinished, port);
    const stop = startWorker(url);
    expect(await digest).toBe(await digestOn(localPool(loaded)));
    await stop();
  });

  test('a worker with other code is refused', async ({ onTestFinished }) => {
    const { url } = await startRedis(onTestFinished);
    const [ours, theirs] = ['a()', 'b()'].map((text) => ({ server: written('server.mjs', text) }));
    const stop = startWorker(url, theirs);
    await expect(digestOn(await queuePool(url, ours))).rejects.toThrow(
      "its --server is not the sweep's",
    );
    await stop();
  });

  test('a worker of another release is refused', async ({ onTestFinished }) => {
    const { url } = await startRedis(onTestFinished);
    const stop = startWorker(url);
    const pool = await queuePool(url, {});
    pool.about.release = '0.0.1+00000000';
    await expect(digestOn(pool)).rejects.toThrow('and the sweep 0.0.1+00000000');
    await stop();
  });

  test.for(['SIGKILL', 'SIGSTOP'])(
    'after %s to Redis, a sweep reports what is done, and exits with 2',
    async (signal, { onTestFinished }) => {
      const { url, ask, child } = await startRedis(onTestFinished);
      const sweeping = start([...SWEEP, '--queue', url]);
      await vi.waitUntil(() => ask('llen', 'bull:botworlds:wait') === '60', WAIT);
      child.kill(signal);
      const { status, stdout, stderr } = await sweeping.done;
      expect(JSON.parse(stdout)).toMatchObject({ ok: false, interrupted: true, runs: 0 });
      expect([status, stderr]).toEqual([
        2,
        expect.stringMatching(/^botworlds: lost Redis at .*\n$/),
      ]);
    },
  );

  test('with a worker killed in mid-sweep, the queue gives what threads give', async ({
    onTestFinished,
  }) => {
    const { url, ask } = await startRedis(onTestFinished);
    const run = (args) => {
      const command = start([...args, '--queue', url]);
      onTestFinished(() => command.child.kill('SIGKILL'));
      return command;
    };
    const sweeping = run(SWEEP);
    const doomed = run(['worker', '--jobs', 1]);
    await vi.waitUntil(() => ask('llen', 'bull:botworlds:active') === '1', WAIT);
    doomed.child.kill('SIGKILL');
    const heir = run(['worker', '--jobs', 1]);
    const local = await result(botworlds(...SWEEP, '--jobs', 2));
    expect(await result(sweeping.done)).toEqual({ ...local, runs: 60 });
    heir.child.kill();
    expect((await heir.done).status).toBe(0);
  });
});
