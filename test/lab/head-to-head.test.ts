import { expect, test } from 'vitest';
import { headToHead, signTest } from '../../src/lab/arena/head-to-head.js';

const match = (seed, seats, scores) => ({ seed, seats, scores });

test.each([
  [5, 0, 0.0625],
  [6, 0, 0.03125],
  [9, 1, 22 / 1024],
  [3, 3, 1],
  [0, 0, 1],
])('a split of %i to %i has the chance %d', (heads, tails, chance) => {
  expect(signTest(heads, tails)).toBeCloseTo(chance);
});

test('seeds that the seat decides tell nothing', () => {
  const bySeat = [1, 2, 3, 4, 5, 6].flatMap((seed) => [
    match(seed, ['a', 'b'], [1, 2]),
    match(seed, ['b', 'a'], [1, 2]),
  ]);
  expect(headToHead(['a', 'b'], bySeat)[0]).toMatchObject({ wins: 6, losses: 6, isClear: false });
});

test('entrants that play alone are compared seed by seed', () => {
  const alone = [1, 2, 3, 4, 5, 6].flatMap((seed) => [
    match(seed, ['a'], [seed]),
    match(seed, ['b'], [seed + 1]),
  ]);
  expect(headToHead(['a', 'b'], alone)).toEqual([
    { name: 'a', against: 'b', wins: 6, draws: 0, losses: 0, isClear: true },
    { name: 'b', against: 'a', wins: 0, draws: 0, losses: 6, isClear: true },
  ]);
});
