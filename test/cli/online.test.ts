import { once } from 'node:events';
import { createServer } from 'node:net';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { botworlds, listening, scratch } from '../support/processes.js';

test('serve, proxy, bot and check together, and their recordings', async () => {
  const folder = scratch();
  const [served, proxied, played, junit] = ['serve', 'proxy', 'bot', 'junit'].map((name) =>
    join(folder, name),
  );
  const server = await listening(['serve', 'psi', '--port', 0, '--trace', served]);
  const proxy = await listening([
    'proxy',
    'psi',
    server.address,
    '--net',
    '{split: 0.5}',
    '--trace',
    proxied,
  ]);
  try {
    const bots = await botworlds(
      'bot',
      'psi',
      proxy.address,
      '--bot',
      'sound',
      '--bot',
      'wrong-key',
      '--json',
      '--trace',
      played,
    );
    expect(JSON.parse(bots.stdout)).toMatchObject({ ok: true, outcome: { home: 1, refused: 1 } });
    expect(
      await botworlds('check', 'psi', server.address, '--only', 'key/five', '--junit', junit),
    ).toMatchObject({ status: 0, stdout: '1 passed, 0 failed, 0 skipped\n' });
    expect(readFileSync(junit, 'utf8')).toContain('name="key/five"');
    expect(await botworlds('serve', 'psi', '--port', server.port)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the port is in use'),
    });
  } finally {
    await Promise.all([proxy.stop(), server.stop()]);
  }
  expect((await proxy.done).stdout).toMatch(
    /server → client-\d {2}303 KEY OUT OF RANGE[^]*split at/,
  );
  expect(await server.done).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('broke a rule: a key id is from 0 to 4'),
  });
  expect(await botworlds('check', 'psi', server.address)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('connection refused'),
  });

  for (const [recording, conversations] of [
    // After its check, `check` connects once more to see that the server still answers.
    [served, 4],
    [proxied, 2],
    [played, 2],
  ]) {
    expect(JSON.parse((await botworlds('replay', recording, '--json')).stdout)).toMatchObject({
      ok: true,
      truncated: false,
      conversations,
    });
  }
  const [ours, theirs] = ['303 KEY OUT OF RANGE', '301 SYNTAX ERROR'].map((text) =>
    btoa(`${text}\x07\b`),
  );
  writeFileSync(served, readFileSync(served, 'utf8').replace(ours, theirs));
  expect(await botworlds('replay', served)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/recorded: .*301 SYNTAX.*\n +ours: .*303 KEY/),
  });
});

test('datagrams pass through the proxy, and their recording replays', async () => {
  const [folder, settings] = [scratch(), ['--set', 'fileBytes=1000']];
  const trace = join(folder, 'serve.jsonl');
  const server = await listening(
    ['serve', 'mars-udp', '--port', 0, '--trace', trace, ...settings],
    { cwd: folder },
  );
  const proxy = await listening(['proxy', 'mars-udp', server.address]);
  try {
    expect(
      await botworlds('bot', 'mars-udp', proxy.address, '--bot', 'uploader', ...settings),
    ).toMatchObject({ status: 0 });
  } finally {
    await Promise.all([proxy.stop(), server.stop()]);
  }
  expect((await proxy.done).stdout).toContain('client-1 → server  SYN upload');
  const { conversations, differences } = JSON.parse(
    (await botworlds('replay', trace, '--json')).stdout,
  );
  expect(conversations).toBe(1);
  // Real timers can shift a resend, but not the first reply, which holds the connection's id.
  const { t: firstMs } = readFileSync(trace, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .find(({ type }) => type === 'sent');
  expect(differences.filter(({ atMs }) => atMs <= firstMs)).toEqual([]);
});

test.concurrent('a bot that the server never answered has not done its job', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  const address = `127.0.0.1:${silent.address().port}`;
  const { status, stdout } = await botworlds('bot', 'labyrinth', address, '--limit', '300ms');
  silent.close();
  expect([status, stdout]).toEqual([
    1,
    '✗ explorer-1 was stopped before it had acted: the server had sent nothing\n',
  ]);
});

test.concurrent.for([
  ['psi', 'sound', /sound-1 joined from 127[^]*sound-1 got home[^]*sound-1 left/],
  ['mars', 'rover', /Robot rover-1 joined from/],
  ['crimp', 'regular', /regular1 joined from/],
  ['irc', 'chatter', /\w+ joined from/],
])('a server of %s tells its host of a bot that it keeps', async ([world, bot, told]) => {
  const server = await listening(['serve', world, '--port', 0, '--bot', bot, '--out', scratch()]);
  try {
    await vi.waitFor(() => expect(server.output.stderr).toMatch(told), { timeout: 20_000 });
  } finally {
    expect((await server.stop()).status).toBe(0);
  }
});
