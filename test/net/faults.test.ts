import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/actors/random.js';
import { presetConditions } from '../../src/net/presets.js';
import { internet } from './internet.js';

const PORT = { host: 'b', port: 1 };
const on = (packet, mishap) => ({ link: ['a', 'b'], packet, ...mishap });

/** What b reads, and when, as a writes these texts at once. */
function stream({ a, b, clock }, texts, onOpen = () => undefined) {
  const reads = [];
  const note = (text) => reads.push([clock.now(), String(text)]);
  b.listen(PORT).subscribe(({ connection$ }) =>
    connection$.subscribe(({ data$ }) =>
      data$.subscribe({ next: note, error: ({ message }) => note(message) }),
    ),
  );
  a.connect(PORT).subscribe((connection) => {
    onOpen(connection, note);
    for (const text of texts) connection.write(Buffer.from(text));
  });
  clock.runUntil(Infinity);
  return reads;
}

function datagrams({ a, b, clock }, texts) {
  const arrived = [];
  b.bind(PORT).subscribe(({ datagram$ }) =>
    datagram$.subscribe(({ bytes }) => arrived.push(String(bytes))),
  );
  a.bind(PORT).subscribe((socket) => texts.forEach((text) => socket.send(Buffer.from(text), PORT)));
  clock.runUntil(Infinity);
  return arrived;
}

test.each([
  [
    { split: [1] },
    [
      [30, 'a'],
      [31, 'b'],
      [31, 'cd'],
    ],
  ],
  [{ merge: 5 }, [[35, 'abcd']]],
  [
    { delay: 100 },
    [
      [130, 'ab'],
      [130, 'cd'],
    ],
  ],
  [
    { drop: true },
    [
      [230, 'ab'],
      [230, 'cd'],
    ],
  ],
  [{ reset: true }, [[30, 'connection reset']]],
])('a stream with %j', (mishap, reads) => {
  expect(stream(internet({ latency: '10ms' }, { script: [on(1, mishap)] }), ['ab', 'cd'])).toEqual(
    reads,
  );
});

test.each([
  [{ drop: true }, ['b']],
  [{ delay: 5 }, ['b', 'a']],
  [{ duplicate: 5 }, ['a', 'b', 'a']],
  [{ corrupt: 2 }, ['A', 'b']],
])('a datagram with %j', (mishap, arrived) => {
  expect(datagrams(internet({}, { script: [on(1, mishap)] }), ['a', 'b'])).toEqual(arrived);
});

test('bandwidth queues writes behind one another', () => {
  expect(stream(internet({ bandwidth: 100 }), ['ab', 'cd'])).toEqual([
    [20, 'ab'],
    [40, 'cd'],
  ]);
});

test('a partition holds a stream until it heals, or for a minute', () => {
  const cut = { from: ['a'], to: ['b'] };
  const healing = internet({});
  healing.clock.after(500, () => healing.partitions.heal(cut));
  expect(stream(healing, ['x'], () => healing.partitions.cut(cut))).toEqual([[500, 'x']]);
  const lasting = internet({});
  const cutting = (connection, note) => {
    lasting.partitions.cut(cut);
    connection.data$.subscribe({ error: ({ message }) => note(`the sender: ${message}`) });
  };
  expect(stream(lasting, ['x'], cutting)).toEqual([[60_000, 'the sender: connection timed out']]);
});

test.each([
  ['gave up', (net, connection) => connection.write(Buffer.from('x'))],
  ['crashed', (net) => net.a.shutDown('reset')],
])('an end whose peer %s behind a partition learns of it only when it sends', (_, vanish) => {
  const net = internet({});
  const cut = { from: ['a'], to: ['b'] };
  const errors = [];
  net.b.listen(PORT).subscribe(({ connection$ }) =>
    connection$.subscribe((connection) => {
      connection.data$.subscribe({
        error: ({ message }) => errors.push([net.clock.now(), message]),
      });
      net.clock.after(100_000, () => connection.write(Buffer.from('anybody?')));
    }),
  );
  net.a.connect(PORT).subscribe((connection) => {
    net.partitions.cut(cut);
    vanish(net, connection);
  });
  net.clock.after(70_000, () => net.partitions.heal(cut));
  net.clock.runUntil(Infinity);
  expect(errors).toEqual([[100_000, 'connection reset']]);
});

test.each(['open', 'closed'])(
  'what a crashed host had not sent on its %s connection dies with it',
  (state) => {
    const net = internet({ bandwidth: 1 });
    const crashing = (connection) => {
      if (state === 'closed') net.clock.after(0, () => connection.close());
      net.clock.after(2500, () => net.a.shutDown('reset'));
    };
    expect(stream(net, ['ab', 'cd', 'ef'], crashing)).toEqual([
      [2000, 'ab'],
      [2500, 'connection reset'],
    ]);
  },
);

test('so do its datagrams', () => {
  const net = internet({ bandwidth: 1 });
  net.clock.after(2500, () => net.a.shutDown('reset'));
  expect(datagrams(net, ['ab', 'cd'])).toEqual(['ab']);
});

test('two faults on one packet both befall it', () => {
  const script = [on(1, { delay: 100 }), on(1, { split: [1] })];
  expect(stream(internet({}, { script }), ['ab'])).toEqual([
    [100, 'a'],
    [101, 'b'],
  ]);
});

test('a one-way partition stops one direction', () => {
  for (const [from, arrived] of [
    ['a', []],
    ['b', ['x']],
  ]) {
    const net = internet({});
    net.partitions.cut({ from: [from], oneWay: true });
    expect(datagrams(net, ['x'])).toEqual(arrived);
  }
});

test('under any hostile mix, bytes arrive in order or the connection ends', () => {
  const texts = Array.from({ length: 30 }, (_, n) => `message ${n};`);
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const reads = stream(
        internet(presetConditions('hostile', new Random(seed), {}), { seed }),
        texts,
      );
      const [text, reset] = reads
        .map(([, read]) => read)
        .join('')
        .split('connection ');
      expect(text).toBe(texts.join('').slice(0, reset ? text.length : Infinity));
    }),
  );
});

test('presets respect what a world assumes', () => {
  const texts = Array.from({ length: 50 }, (_, n) => String(n));
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const conditions = presetConditions('hostile', new Random(seed), {
        never: ['reorder', 'duplicate', 'loss'],
      });
      expect(datagrams(internet(conditions, { seed }), texts)).toEqual(texts);
    }),
  );
});

test('random faults come at their rate, and stop at `until`', () => {
  const texts = Array(2000).fill('x');
  expect(datagrams(internet({ loss: 0.25 }), texts).length / 2000).toBeCloseTo(0.75, 1);
  expect(datagrams(internet({ loss: 0.25, until: 0 }), texts)).toHaveLength(2000);
});

test('a handshake that its far end has forgotten is refused when the SYN is sent again', () => {
  const { a, b, clock, partitions } = internet({});
  const cut = { from: ['b'], oneWay: true };
  const refusals = [];
  b.listen(PORT).subscribe();
  partitions.cut(cut);
  a.connect(PORT).subscribe({ error: ({ message }) => refusals.push([clock.now(), message]) });
  clock.after(500, () => b.shutDown('reset'));
  clock.after(2500, () => partitions.heal(cut));
  clock.runUntil(Infinity);
  expect(refusals).toEqual([[3000, 'cannot connect to b:1: connection reset']]);
});
