import { expect, test } from 'vitest';
import { Notables } from '../../../src/worlds/engines/notables.js';

test('routine events are told up to a limit, and again after ten minutes', () => {
  const notables = new Notables();
  const told = [];
  notables.event$.subscribe(({ text }) => told.push(text));
  for (const text of ['a', 'b', 'c', 'd']) notables.routine('kicks', { text }, 2);
  notables.tell({ text: 'a win' });
  notables.nowMs = 600_001;
  notables.routine('kicks', { text: 'e' }, 2);
  expect(told).toEqual(['a', 'b', 'more kicks follow, and are not listed', 'a win', 'e']);
});
