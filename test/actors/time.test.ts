import fc from 'fast-check';
import { interval, take } from 'rxjs';
import { expect, test } from 'vitest';
import { schedulerOn } from '../../src/actors/clock.js';
import { duration } from '../../src/actors/duration.js';
import { EventQueue } from '../../src/actors/event-queue.js';
import { Random } from '../../src/actors/random.js';

test('events run by time, then by insertion, and cancelled ones never', () => {
  const timers = fc.array(fc.record({ delay: fc.nat(5), cancelled: fc.boolean() }), {
    maxLength: 60,
  });
  fc.assert(
    fc.property(timers, (wanted) => {
      const queue = new EventQueue();
      const ran = [];
      const set = wanted.map(({ delay }, n) =>
        queue.after(delay, () => ran.push([queue.now(), n])),
      );
      wanted.forEach(({ cancelled }, n) => cancelled && set[n].cancel());
      queue.runUntil(Infinity);
      const due = wanted.flatMap(({ delay, cancelled }, n) => (cancelled ? [] : [[delay, n]]));
      expect(ran).toEqual(due.sort((a, b) => a[0] - b[0]));
    }),
  );
});

test('RxJS runs on the same queue', () => {
  const queue = new EventQueue();
  const seen = [];
  interval(10, schedulerOn(queue))
    .pipe(take(2))
    .subscribe(() => seen.push(queue.now()));
  queue.after(15, () => seen.push('timer'));
  queue.runUntil(Infinity);
  expect(seen).toEqual([10, 'timer', 20]);
});

test('a stream depends on its seed and name alone', () => {
  const busy = new Random(7);
  busy.fraction();
  busy.stream('other').fraction();
  expect(busy.stream('map').bytes(8)).toEqual(new Random(7).stream('map').bytes(8));
  expect(busy.stream('map').bytes(8)).not.toEqual(new Random(8).stream('map').bytes(8));
});

test('a time needs its unit', () => {
  expect(['20ms', '1.5s', '5 m', '1h', 0].map((text) => duration.parse(text))).toEqual([
    20, 1500, 300_000, 3_600_000, 0,
  ]);
  for (const text of [5, '5', '-1s', '1d', '501h'])
    expect(duration.safeParse(text).success).toBe(false);
});
