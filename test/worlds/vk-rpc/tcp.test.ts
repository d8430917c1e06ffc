import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { toJson } from '../../../src/lab/trace/json.js';
import { dialTcp, openTcp } from '../../../src/worlds/vk-rpc/checks/tcp-client.js';
import { allowsPlain } from '../../../src/worlds/vk-rpc/rules/index.js';
import { converse, simulate } from '../../support/runs.js';
import { blames, echo, KEY, scripted, SIDE_BY_SIDE, TCP } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const heard = ({ entries }, host, type) =>
  entries.filter(
    (each) => each.type === 'heard' && each.host === host && each.message.type === type,
  );

test.each([
  [0, 2, 0],
  [2, 1, 1],
  [2, 2, 2],
])(
  'a client of version %i and a server of version %i encrypt in %i',
  async (client, server, version) => {
    const bots = [{ bot: 'echo', settings: { version: client, calls: 2 } }];
    const run = await simulate(worldModule, { settings: { ...TCP, version: server }, bots });
    expect(heard(run, 'echo-1', 'nonce')).toMatchObject([{ message: { version, encryption: 1 } }]);
    expect(run).toMatchObject({ ok: true, outcome: { answered: 2 } });
  },
);

test.each([
  ['has another key', 'other key, as long as a key has to be', 'no key with the id 0x6568746f'],
  [
    'differs after the id',
    'demo, but from there on another key',
    'share their id and differ after',
  ],
])(
  'a client that %s is refused alone, with the reason and without the key',
  async (_, key, reason) => {
    vi.stubEnv('WRONG', key);
    const bots = [
      { bot: 'echo', settings: { key: 'env:WRONG', timeout: '100ms' } },
      { bot: 'echo' },
    ];
    const run = await simulate(worldModule, { settings: { ...TCP, calls: 2 }, bots });
    expect(blames(run)[0]).toContain(reason);
    expect(run.outcome).toMatchObject({ answered: 2, timedOut: 2 });
    const journal = run.entries.map(toJson).join('');
    for (const secret of [key, readFileSync(KEY, 'utf8')]) {
      expect(journal).not.toContain(secret.slice(4, 20));
    }
  },
);

test.each([
  ['short', 'at least 32 bytes'],
  [`${'same'.repeat(8)}\n${'same'.repeat(9)}`, 'the same id'],
])('the key %j is refused at the start', async (key, reason) => {
  vi.stubEnv('KEYS', key);
  await expect(simulate(worldModule, { settings: { key: 'env:KEYS' } })).rejects.toThrow(reason);
});

test('beyond loopback, a stranger is served in plain text only if that is allowed', async () => {
  const on = (plain) =>
    ['127.0.0.1', '::1', '0.0.0.0', '192.0.2.1'].map((host) => allowsPlain(plain, host, true));
  expect(on('loopback')).toEqual([true, true, false, false]);
  expect(on('allow')).toEqual([true, true, true, true]);
  const settings = { plain: 'refuse', calls: 1, timeout: '50ms' };
  const run = await simulate(worldModule, { settings, bots: [{ bot: 'echo' }] });
  expect(blames(run)[0]).toContain('takes no plain connections');
});

test('on a quiet connection the client pings every 10 s, and the server need not', async () => {
  const run = await scripted([[0, (ask) => ask({ name: 'sleep', ms: 25_000 })]]);
  const pings = heard(run, 'server', 'ping').map(({ t, message }) => [
    Math.floor(t / 1000),
    message.id,
  ]);
  expect(pings).toEqual([
    [10, 1n],
    [20, 2n],
  ]);
  expect(heard(run, 'probe', 'ping')).toEqual([]);
});

test('an unanswered Ping ends the connection after 20 s', async () => {
  const { ends } = await scripted([[0, (ask) => ask({ name: 'sleep', ms: 60_000 })]], {
    faults: [{ at: '1s', partition: ['server'], for: '1m' }],
  });
  expect([ends[0].code, Math.floor(ends[0].atMs / 1000)]).toEqual([-4104, 20]);
});

test('half a packet is waited on for one time-out, and a silent set-up for two', async () => {
  await converse(worldModule, function* (context) {
    const [half, silent] = [yield* openTcp(context), yield* dialTcp(context)];
    half.connection.send(half.packer.pack([{ type: 'ping', id: 1n }]).subarray(0, 5));
    yield* half.connection.expectSilence(10_900);
    yield* half.connection.expectClose(200);
    yield* silent.connection.expectSilence(10_800);
    yield* silent.connection.expectClose(300);
  });
});

test('large packets take turns in a small memory, and a larger one ends its connection', async () => {
  const settings = { memory: 20_000, size: 15_000, calls: 2 };
  const scenario = { ...SIDE_BY_SIDE, settings };
  expect(await simulate(worldModule, scenario)).toMatchObject({
    ok: true,
    outcome: { answered: 4 },
  });
  const run = await scripted([[0, (ask) => ask(echo('x'.repeat(20_000)))]], { settings });
  expect(blames(run)).toEqual(['server: packet 0 is 16 to 20000 bytes long, not 20032']);
});
