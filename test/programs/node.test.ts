import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { simulate, sweep } from '../../src/index.js';
import { ECHO, journalled, written } from '../support/programs.js';

const server = written('echo.mjs', ECHO);
const CONNECT = `const socket = require('net').connect(process.env.PORT, 'localhost');`;
const withClient = (source, scenario) =>
  journalled({ world: 'raw', ...scenario }, { server, clients: [written('client.cjs', source)] });
const verdicts = ({ violations }) =>
  violations.map(({ invariant, detail }) => `${invariant}: ${detail}`);

test('time and chance come from the seed, and each host has its own modules', async () => {
  const client = written(
    'chance.ts',
    `import { randomBytes, randomInt, randomUUID } from 'node:crypto';
    let starts: number = 0;
    globalThis.shared = (globalThis.shared ?? 0) + 1;
    await new Promise((resolve) => setTimeout(resolve, 5000));
    console.log(++starts, shared, new Date().toISOString(), performance.now(), process.hrtime());
    console.log(Math.random(), randomBytes(4), randomInt(1e9), randomUUID(), crypto.randomUUID());`,
  );
  const scenario = { world: 'raw', bots: [{ bot: 'client', count: 2 }] };
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map(
      async (seed) => (await journalled(scenario, { server, clients: [client] }, seed)).printed,
    ),
  );
  expect([first[0], first[2]]).toEqual(Array(2).fill('1 1 2020-01-01T00:00:05.000Z 5000 [ 5, 0 ]'));
  expect(again).toEqual(first);
  expect(new Set([first[1], first[3], other[1]]).size).toBe(3);
});

test.each([
  ['throws', `\nsetTimeout(() => JSON.parse('!'));`, /^no-throw: client-1: .*client\.cjs:2\)$/],
  ['rejects', `Promise.reject(new Error('no'))`, /^no-throw: client-1: no \(.*client\.cjs:1\)$/],
  ['never ends', CONNECT, /^time-limit: client-1 had not finished/],
  [
    'exits with an error',
    `console.error('bad'); process.exit(3)`,
    /^exit-status: client-1 exited with status 3: bad$/,
  ],
  ['catches its exit', `try { process.exit(3) } catch { process.exitCode = 0 }`, /^exit-status/],
])('a client that %s fails', async (_, source, verdict) => {
  expect(verdicts(await withClient(source))).toEqual([expect.stringMatching(verdict)]);
});

test.each([
  [{ link: ['client-1', 'server'], packet: 1, reset: true }, true],
  [{ at: '1s', for: '1s', partition: ['server'] }, true],
  [{ at: '1s', for: '1s', crash: 'server' }, true],
  [{ link: ['client-1', 'server'], packet: 1, delay: '1s' }, false],
])('after %o an exit with an error is excused: %s', async (fault, ok) => {
  const source = `${CONNECT} socket.on('error', () => {}).write('x'); setTimeout(process.exit, 5000, 1);`;
  expect(await withClient(source, { faults: [fault] })).toMatchObject({ ok });
});

test('a server that trips over a reset fails, and so does one that stops listening', async () => {
  const listening = (handler) =>
    written(
      'server.cjs',
      `const server = require('net').createServer(${handler}).listen(process.env.PORT)`,
    );
  const clients = [
    written('rude.cjs', `${CONNECT} socket.on('connect', () => socket.resetAndDestroy())`),
  ];
  expect(verdicts(await simulate('raw', { server: listening(''), clients }))).toEqual([
    expect.stringMatching(/^no-throw: server in .*server\.cjs: read ECONNRESET$/),
  ]);
  const once = listening(
    `(socket) => (socket.on('error', () => {}), server.close(), setInterval(() => {}, 1e6))`,
  );
  expect(verdicts(await simulate('psi', { server: once }))[0]).toMatch(
    /^progress: .* server no longer listens$/,
  );
});

test('files outlive a crash as far as they were synced', async () => {
  const source = `const fs = require('fs');
    if (fs.existsSync('log')) console.log(fs.readFileSync('log', 'utf8'), fs.readdirSync('.'));
    else {
      fs.writeFileSync('log', 'synced', { flush: true });
      fs.appendFileSync('log', ' lost');
      fs.writeFileSync('other', '');
      setInterval(() => {}, 1000);
    }`;
  const faults = [{ at: '1s', for: '1s', crash: 'client-1' }];
  expect((await withClient(source, { faults })).printed).toEqual(["synced [ 'log' ]"]);
});

test.each([
  ['tls.connect', `require('tls').connect(1)`],
  ['http.createServer', `try { require('node:http').createServer() } catch {}`],
  ['child_process.execSync', `require('child_process').execSync('true')`],
  ['fetch', `fetch('http://localhost')`],
])('using %s ends the run', async (name, source) => {
  await expect(withClient(source)).rejects.toThrow(
    `client.cjs:1 uses ${name}, which cannot be simulated`,
  );
});

test('importing what cannot be simulated is fine', async () => {
  const source = `class Agent extends require('https').Agent {}; require('tls'); console.log(require('http').STATUS_CODES[404])`;
  expect(await withClient(source)).toMatchObject({ ok: true, printed: ['Not Found'] });
});

test.each([
  ['let = = 1', /^cannot load .*: .* \(.*server\.mjs:1\)$/],
  ['setInterval(() => {}, 100)', /did not listen on port 3999 within 10 s$/],
  [
    ECHO.replace('process.env.PORT', '1234'),
    /did not listen on port 3999 within 10 s, but on 1234/,
  ],
  ['console.log("usage")', /before it exited with status 0; its last line was "usage"$/],
])('the server `%s` is refused', async (source, message) => {
  await expect(simulate('psi', { server: written('server.mjs', source) })).rejects.toThrow(message);
});

test('a client from npm chats through irc, and repeats by seed', async () => {
  const clients = [resolve('test/programs/irc-client.cjs')];
  const scenario = {
    world: 'irc',
    settings: { channels: ['#lab'], pause: '2s', stay: '20s' },
    bots: [{ bot: 'chatter' }],
    net: 'lossy',
  };
  const [first, again] = [
    await journalled(scenario, { clients }),
    await journalled(scenario, { clients }),
  ];
  expect(first.violations).toEqual([]);
  expect(first.printed).toContainEqual(expect.stringMatching(/^heard \w+ in #lab/));
  expect(
    first.entries.some(
      ({ type, host, bytes }) =>
        type === 'read' && host === 'chatter-1' && bytes.includes('hello from npm'),
    ),
  ).toBe(true);
  expect(again.digest).toBe(first.digest);
});

test.each([
  ['psi', 'examples/psi-server/server.mjs {port}', []],
  ['raw', 'examples/key-value/server.ts {port}', ['examples/key-value/client.ts {host} {port}']],
])('the example for %s holds, and its bug shrinks to one fault', async (name, spec, clients) => {
  const options = { net: 'hostile', clients, seeds: { from: 1, to: 5 } };
  expect(await sweep(name, { ...options, server: spec })).toMatchObject({ ok: true, exact: true });
  const { shrunk } = await sweep(name, { ...options, server: `${spec} --buggy` });
  expect(shrunk[0]).toMatchObject({ bots: 1, faults: 1 });
});

test('a reset by the server itself excuses no client', async () => {
  const resetting = written(
    'reset.cjs',
    `require('net').createServer((it) => it.on('data', () => it.resetAndDestroy())).listen(process.env.PORT)`,
  );
  const client = written(
    'client.cjs',
    `${CONNECT} socket.on('error', () => process.exit(1)).write('x');`,
  );
  const result = await journalled({ world: 'raw' }, { server: resetting, clients: [client] });
  expect(verdicts(result)).toEqual(['exit-status: client-1 exited with status 1']);
});

test('an ES module may make its own require, and a store outlives a timer', async () => {
  const client = written(
    'client.mjs',
    `import { AsyncLocalStorage } from 'node:async_hooks';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    const storage = new AsyncLocalStorage();
    const { name } = require(${JSON.stringify(resolve('package.json'))});
    storage.run(name, () => setTimeout(() => console.log(storage.getStore())));`,
  );
  const { printed } = await journalled({ world: 'raw' }, { server, clients: [client] });
  expect(printed).toEqual(['botworlds']);
});
