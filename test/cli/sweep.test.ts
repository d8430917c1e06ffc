import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { botworlds, scratch, start } from '../support/processes.js';

const hasRedis = !spawnSync('redis-server', ['-v']).error;
const SWEEP = ['sweep', 'psi', '--count', 1, '--net', 'hostile', '--seeds', '1..60', '--json'];
const result = async (running) => JSON.parse((await running).stdout);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test('a sweep saves a shrunk scenario that sim fails on', async () => {
  const { status, stdout } = await botworlds(
    'sweep',
    'flaws/naive-robot',
    '--net',
    'hostile',
    '--seeds',
    '1..3',
    '--jobs',
    2,
    '--out',
    join(scratch(), 'out'),
    '--json',
  );
  const { runs, failures, shrunk } = JSON.parse(stdout);
  expect({ status, runs, invariant: failures[0].invariant }).toEqual({
    status: 1,
    runs: 3,
    invariant: 'safe-trip',
  });
  expect(await result(botworlds('sim', shrunk[0].file, '--json'))).toMatchObject({
    ok: false,
    outcome: { robots: 1 },
  });
});

test('an unreachable Redis is one line', async () => {
  const port = await freePort();
  expect(await botworlds(...SWEEP, '--queue', `redis://:secret@127.0.0.1:${port}`)).toEqual({
    status: 2,
    stdout: '',
    stderr: `botworlds: cannot reach Redis at 127.0.0.1:${port}: connection refused\n`,
  });
});

test.runIf(hasRedis)(
  'with a worker killed in mid-sweep, the queue gives what threads give',
  async () => {
    const port = String(await freePort());
    const redis = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], {
      cwd: scratch(),
      stdio: 'ignore',
    });
    const ask = (...words) =>
      spawnSync('redis-cli', ['-p', port, ...words], { encoding: 'utf8' }).stdout.trim();
    const queue = ['--queue', `redis://127.0.0.1:${port}`];
    const started = [redis];
    const run = (args) => {
      const command = start(args);
      started.push(command.child);
      return command;
    };
    onTestFinished(() => started.forEach((child) => child.kill('SIGKILL')));
    await vi.waitUntil(() => ask('ping') === 'PONG', { timeout: 10_000 });
    const sweeping = run([...SWEEP, ...queue]);
    const doomed = run(['worker', '--jobs', 1, ...queue]);
    await vi.waitUntil(() => ask('llen', 'bull:botworlds:active') === '1', {
      timeout: 30_000,
      interval: 100,
    });
    doomed.child.kill('SIGKILL');
    const heir = run(['worker', '--jobs', 1, ...queue]);
    const local = await result(botworlds(...SWEEP, '--jobs', 2));
    expect(await result(sweeping.done)).toEqual({ ...local, runs: 60 });
    heir.child.kill();
    expect((await heir.done).status).toBe(0);
  },
);
