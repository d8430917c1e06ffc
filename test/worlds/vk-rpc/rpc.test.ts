import { NEVER } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { open } from '../../../src/worlds/vk-rpc/checks/client.js';
import { decodeEntry, encodeInvocation } from '../../../src/worlds/vk-rpc/codec/functions.js';
import { limited } from '../../../src/worlds/vk-rpc/server/queries.js';
import { converse } from '../../support/runs.js';
import { BOTH, bytes, echo, notes, scripted, sentBy } from './support.js';

const wait = { name: 'wait', key: 'k', version: 0 };
const sleep = (ms) => ({ name: 'sleep', ms });
const hows = (run, host) => notes(run, host, 'settled').map(({ note }) => note.how);
const types = (run, host) => sentBy(run, host).map(({ type }) => type);

describe.each(BOTH)('over %s', (_, settings) => {
  test('a poll is answered by a set, by nothing new 5 s before its end, or by its time-out', async () => {
    const other = { ...wait, key: 'quiet' };
    const { ends, ok } = await scripted(
      [
        [
          0,
          (ask) => [ask(wait), ask(other, { timeoutMs: 60_000 }), ask(other, { timeoutMs: 270 })],
        ],
        [1000, (ask) => ask({ name: 'set', key: 'k', value: 'v' })],
      ],
      { settings },
    );
    expect(ok).toBe(true);
    expect(decodeEntry(ends[0].body)).toEqual({ key: 'k', value: 'v', version: 1 });
    expect([decodeEntry(ends[1].body).version, Math.floor(ends[1].atMs / 1000)]).toEqual([0, 55]);
    expect(ends[2]).toMatchObject({ code: -3000, atMs: 270 });
  });

  test('a proxy routes by actor id, and passes a cancellation on', async () => {
    let poll;
    const run = await scripted(
      [
        [0, (ask) => (poll = ask(wait, { actorId: 2n }))],
        [0, (ask) => [ask(echo('a'), { actorId: 1n }), ask(echo('b'), { actorId: 3n })]],
        [100, (_, client) => client.cancel(poll)],
      ],
      { settings: { ...settings, actors: 2 } },
    );
    expect(run.ends).toMatchObject([{ type: 'cancelled' }, { type: 'result' }, { code: -2002 }]);
    expect([hows(run, 'actor-1'), hows(run, 'actor-2')]).toEqual([['answered'], ['cancelled']]);
  });

  test('a restart answers what was asked, ends polls, and keeps later calls for the next life', async () => {
    const { ends, ok } = await scripted(
      [
        [0, (ask) => [ask(sleep(500)), ask(wait)]],
        [200, (ask) => ask(echo('meanwhile'))],
      ],
      { settings, faults: [{ at: '100ms', stop: 'server', for: '1s' }] },
    );
    expect(ends).toMatchObject([{ type: 'result' }, { code: -3000 }, { type: 'result' }]);
    expect([ok, ends[1].atMs < 200, ends[2].atMs > 1500]).toEqual([true, true, true]);
  });

  test('a crash fails the calls in flight, and the next call connects again', async () => {
    const { ends } = await scripted(
      [
        [0, (ask) => ask(sleep(5000))],
        [300, (ask) => ask(echo('into the gap'))],
        [3000, (ask) => ask(echo('after'))],
      ],
      { settings, faults: [{ at: '100ms', crash: 'server', for: '1s' }] },
    );
    expect([ends[0].code, ends[2].type]).toEqual([-4104, 'result']);
  });
});

test("when a client's connection breaks, the proxy cancels its requests", async () => {
  const run = await scripted([[2000, () => undefined]], {
    settings: { actors: 1 },
    bots: [{ bot: 'watcher' }],
    faults: [{ at: '1s', crash: 'watcher-1' }],
  });
  expect([hows(run, 'server'), hows(run, 'actor-1')]).toEqual([['dropped'], ['cancelled']]);
});

test('the client closes, and says rpcClientWantsFin only with calls in flight', async () => {
  const finish = [100, (_, client) => client.finish()];
  const busy = await scripted([[0, (ask) => ask(sleep(500))], finish]);
  const idle = await scripted([[0, (ask) => ask(sleep(5))], finish]);
  expect([types(busy, 'probe'), types(idle, 'probe')]).toEqual([
    ['invoke', 'clientWantsFin'],
    ['invoke'],
  ]);
  expect(busy.ends[0].type).toBe('result');
  expect(busy.entries.find(({ type }) => type === 'close')).toMatchObject({ host: 'probe' });
});

test('a call that times out is not cancelled: the server has its own timer', async () => {
  const run = await scripted([[0, (ask) => ask(sleep(900), { timeoutMs: 270 })]]);
  expect(types(run, 'probe')).toEqual(['invoke']);
  expect(sentBy(run, 'server')).toMatchObject([{ answer: { code: -4000 } }]);
});

test('a request may ask for its sizes, or for no result, also through a proxy', async () => {
  const extra = (bit) => ({ flags: 1 << bit, beforeTimeout: bytes(''), afterTimeout: bytes('') });
  const run = await scripted(
    [[0, (ask) => [3, 7].map((bit) => ask(echo('hi'), { extra: extra(bit), timeoutMs: 200 }))]],
    { settings: { actors: 1 } },
  );
  expect(run.ends).toMatchObject([
    { extra: { flags: 8, fields: bytes('08000000 08000000') } },
    { code: -3000 },
  ]);
  expect(hows(run, 'server')).toEqual(['answered', 'answered']);
});

test('past its limit a service refuses more work, and takes it again once some has ended', () => {
  const service = limited(() => ({ longPoll: true, answer$: NEVER }), { total: 1, share: 1 });
  const first = service().answer$.subscribe();
  expect(service().code).toBe(-3029);
  first.unsubscribe();
  expect(service().longPoll).toBe(true);
});

test('what is too large or cannot be read gets an error', async () => {
  const calls = [
    { name: 'get', key: 'k'.repeat(257) },
    { name: 'set', key: 'k', value: 'v'.repeat(4097) },
    bytes('057bfd2c 09'),
    bytes(''),
  ];
  const { ends } = await scripted([[0, (ask) => calls.map((call) => ask(call))]]);
  expect(ends.map(({ code }) => code)).toEqual([-2003, -2003, -1000, -1000]);
});

test('a query id that is in use ends the connection, and nothing after it is run', async () => {
  await converse(worldModule, function* (context) {
    const client = yield* open(context);
    for (const [queryId, call] of [
      [1n, sleep(500)],
      [1n, echo('again')],
      [2n, { name: 'set', key: 'k', value: 'v' }],
    ]) {
      client.invoke(queryId, { body: encodeInvocation(call) });
    }
    yield* client.expectClose();
    const other = yield* open(context);
    const { body } = yield* other.ask(1n, { body: encodeInvocation({ name: 'get', key: 'k' }) });
    expect(decodeEntry(body).version).toBe(0);
  });
});

test("past its limit a client refuses a call, and the others' answers still come", async () => {
  const { ends, ok } = await scripted([
    [0, (ask) => Array.from({ length: 10_001 }, () => ask(echo('')))],
  ]);
  expect([ok, ends[9999].type, ends[10_000].code]).toEqual([true, 'result', -3029]);
});
