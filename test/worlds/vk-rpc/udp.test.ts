import fc from 'fast-check';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/vk-rpc/index.js';
import { openUdp, UdpTestClient } from '../../../src/worlds/vk-rpc/checks/udp-client.js';
import {
  EMPTY_WINDOW,
  packetize,
  push,
  slide,
} from '../../../src/worlds/vk-rpc/rules/send-window.js';
import { Memory } from '../../../src/worlds/vk-rpc/server/memory.js';
import { ReceiveWindow } from '../../../src/worlds/vk-rpc/server/udp/receive-window.js';
import { converse, simulate } from '../../support/runs.js';
import { blames, echo, noticesOf, scripted, UDP } from './support.js';

const partsOf = (...messages) => slide(push(EMPTY_WINDOW, messages))[0];

const sent = ({ entries }, host) =>
  entries
    .filter((each) => each.type === 'sent' && each.host === host)
    .map(({ message }) => message);

test('parts in any order, and repeated, give each message once and in order, in little memory', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 4000 }), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(sizes, fc.array(fc.nat(), { maxLength: 40 }), (lengths, picks) => {
      const messages = lengths.map((length, n) => Buffer.alloc(length, `${n}abcd`));
      const [parts, memory, heard] = [partsOf(...messages), new Memory(5000), []];
      const incoming = new ReceiveWindow(memory);
      for (const part of [...picks.map((n) => parts[n % parts.length]), ...parts]) {
        const arrival = incoming.absorb({ parts: [part] });
        expect(arrival.brokenRule).toBeUndefined();
        heard.push(...arrival.messages.map(String));
      }
      expect(heard).toEqual(messages.map(String));
      expect(memory.reserve(5000)).toBe(true);
    }),
  );
});

test('parts that lie never throw, and never take more than the limit', () => {
  const [few, some] = [fc.nat(3), fc.oneof(fc.nat(3000), fc.constant(2 ** 32 - 1))];
  const part = fc.record({
    seq: fc.nat(8),
    prevParts: few,
    nextParts: few,
    prevLength: some,
    nextLength: some,
    offset: some,
  });
  fc.assert(
    fc.property(fc.array(part), (parts) => {
      const memory = new Memory(5000);
      const incoming = new ReceiveWindow(memory);
      for (const each of parts) incoming.absorb({ parts: [{ ...each, bytes: Buffer.alloc(100) }] });
      incoming.release();
      expect([memory.reserve(5001), memory.reserve(5000)]).toEqual([false, true]);
    }),
  );
});

test('acks name a prefix, a range and a set, and the gaps are asked for', () => {
  const incoming = new ReceiveWindow(new Memory(4096));
  const parts = partsOf(...Array(10).fill(Buffer.alloc(4)));
  const { receipt } = incoming.absorb({ parts: [0, 1, 3, 4, 7, 9].map((seq) => parts[seq]) });
  expect(receipt.acks).toEqual({ prefix: 1, range: [3, 4], set: [7, 9] });
  expect(receipt.gaps).toEqual([
    [2, 2],
    [5, 6],
    [8, 8],
  ]);
});

test('a datagram has parts in a row, and never two of one message', () => {
  const parts = partsOf(...[8, 8, 1200, 8, 8, 8].map((length) => Buffer.alloc(length)));
  const numbers = packetize(parts.filter(({ seq }) => seq !== 5)).map((each) =>
    each.parts.map(({ seq }) => seq),
  );
  expect(numbers).toEqual([[0, 1], [2], [3, 4], [6]]);
});

test('data goes in the first datagram, and each side turns to the hash in its turn', async () => {
  const ask = (call) => call(echo('hi'));
  const run = await scripted(
    [
      [0, ask],
      [100, ask],
    ],
    { settings: UDP },
  );
  const byHash = (host) => sent(run, host).map(({ route }) => 'hash' in route);
  expect(sent(run, 'probe')[0]).toMatchObject({
    route: { remote: { pid: 0, utime: 0 } },
    parts: [{ seq: 0 }],
  });
  expect([byHash('probe'), byHash('server')]).toEqual([
    [false, true, true, true],
    [false, true],
  ]);
});

test('a restarted server disowns the hash, and the client takes the next generation', async () => {
  const ask = (call) => call(echo('hi'));
  const run = await scripted(
    [
      [0, ask],
      [3000, ask],
      [4000, ask],
    ],
    {
      settings: UDP,
      faults: [{ at: '1s', crash: 'server', for: '1s' }],
    },
  );
  expect(noticesOf(run, 'server')).toEqual(['obsoleteHash']);
  expect(run.ends).toMatchObject(Array(3).fill({ type: 'result' }));
  expect(sent(run, 'probe').at(-1).generation).toBe(1);
});

test('a call that the old server may have run is lost, and not repeated', async () => {
  const run = await scripted(
    [
      [0, (ask) => ask(echo('hi'))],
      [999, (ask) => ask(echo('again'))],
    ],
    {
      settings: UDP,
      faults: [{ at: '1s', crash: 'server', for: '100ms' }],
    },
  );
  expect(run.ends).toMatchObject([{ type: 'result' }, { code: -4104 }]);
});

test('a late copy of the first datagram does not open a closed connection again', async () => {
  const run = await scripted(
    [
      [0, (ask) => ask(echo('once'))],
      [100, (_, client) => client.finish()],
      [1000, () => undefined],
    ],
    { settings: UDP, faults: [{ link: ['probe', 'server'], packet: 1, duplicate: '800ms' }] },
  );
  expect(run.ok).toBe(true);
  expect(noticesOf(run, 'server')).toEqual(['obsoleteGeneration']);
});

test('as the spec has it, a shutdown is not announced: requests are finished or refused', async () => {
  const run = await scripted(
    [
      [0, (ask) => ask({ name: 'sleep', ms: 500 })],
      [200, (ask) => ask(echo('late'))],
    ],
    { settings: { ...UDP, announce: false }, faults: [{ at: '100ms', stop: 'server' }] },
  );
  expect(run.ends).toMatchObject([{ type: 'result' }, { code: -2014 }]);
});

test('a connection that stops in the middle of a message is given up, and gives its memory back', async () => {
  const large = { body: Buffer.alloc(3000) };
  const settings = { ...UDP, memory: 4096 };
  await converse(
    worldModule,
    function* (context) {
      const raw = yield* openUdp(context);
      const [first] = raw.partsOf(large);
      raw.send({ parts: [first] });
      const goodbye = yield* raw.tryRead(({ notice }) => notice?.type === 'obsoleteHash', 31_000);
      expect(goodbye).toBeDefined();
      const next = new UdpTestClient(
        context,
        raw.port,
        raw.association.with(raw.association.remote, 1),
      );
      for (const part of next.partsOf(large)) next.send({ parts: [part] }, next.association, false);
      yield* next.expect('an answer', ({ parts }) => parts.length > 0);
    },
    settings,
  );
});

test('a message larger than the memory ends its connection at its first part', async () => {
  const run = await scripted([[0, (ask) => ask(echo('x'.repeat(5000)))]], {
    settings: { ...UDP, memory: 4096 },
  });
  expect(blames(run)).toEqual(['server: a message is at most 4096 bytes long, not 5020']);
  expect(run).toMatchObject({ ok: true, ends: [{ code: -4104 }] });
});

test('a burst of resend requests is met at once, and once more after it', async () => {
  const run = function* (context) {
    const raw = yield* openUdp(context);
    const isAnswer = ({ parts }) => parts[0]?.seq === 1;
    raw.send({ parts: raw.partsOf() });
    yield* raw.expect('the answer', isAnswer);
    for (let n = 0; n < 20; n++) raw.send({ notice: { type: 'resendRequest', ranges: [[1, 1]] } });
    let copies = 0;
    while (yield* raw.tryRead(isAnswer, 120)) copies++;
    expect(copies).toBe(2);
  };
  await converse(worldModule, run, UDP);
});

test('UDP needs a key', async () => {
  await expect(simulate(worldModule, { settings: { transport: 'udp' } })).rejects.toThrow(
    'needs a key',
  );
});
