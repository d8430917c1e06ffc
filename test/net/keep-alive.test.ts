import { expect, test } from 'vitest';
import { internet } from './internet.js';

const CUT = { from: ['a'] };

/** A connection from `a` to `b`, and what became of `b`'s end. */
function connected({ keepAlive = true } = {}) {
  const net = internet({});
  const ends = { failures: [] };
  net.b.listen({ host: '', port: 1 }).subscribe(({ connection$ }) =>
    connection$.subscribe((server) => {
      if (keepAlive) server.keepAlive();
      server.data$.subscribe({
        error: ({ message }) => ends.failures.push(`${net.clock.now()} ${message}`),
      });
    }),
  );
  net.a.connect({ host: 'b', port: 1 }).subscribe((client) => (ends.client = client));
  net.clock.runUntil(0);
  const cutFor = (fromMs, toMs, cut = CUT) => {
    net.clock.after(fromMs, () => net.partitions.cut(cut));
    if (toMs) net.clock.after(toMs, () => net.partitions.heal(cut));
  };
  const failures = () => (net.clock.runUntil(Infinity), ends.failures);
  return { ...net, client: ends.client, cutFor, failures };
}

test('an idle connection needs no timer, so a run can end', () => {
  expect(connected().clock.nextMs).toBeUndefined();
});

test.each([
  ['both ways', CUT],
  ['towards it', { from: ['b'], oneWay: true }],
])('a peer that is cut off %s is given up after a minute of silence', (_, cut) => {
  const { cutFor, failures } = connected();
  cutFor(1000, undefined, cut);
  expect(failures()).toEqual(['60000 connection timed out']);
});

test('silence is counted from the last word, or the last probe that was answered', () => {
  const { cutFor, failures, clock, client } = connected();
  clock.after(7000, () => client.write(Buffer.from('hi')));
  cutFor(120_000);
  expect(failures()).toEqual(['167000 connection timed out']);
});

test('a quiet peer outlives a partition that lets one probe through', () => {
  const { cutFor, failures } = connected();
  cutFor(1000, 58_500);
  expect(failures()).toEqual([]);
});

test('a peer that died unheard answers the first probe with a reset', () => {
  const { cutFor, failures, clock, a } = connected();
  cutFor(1000, 3000);
  clock.after(2000, () => a.shutDown('reset'));
  expect(failures()).toEqual(['50000 connection reset']);
});

test('without keep-alive nothing is noticed', () => {
  const { cutFor, failures } = connected({ keepAlive: false });
  cutFor(1000);
  expect(failures()).toEqual([]);
});
