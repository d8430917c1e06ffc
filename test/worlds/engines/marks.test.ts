import { expect, test } from 'vitest';
import { Marks } from '../../../src/worlds/engines/marks.js';

const marksOf = (names) => {
  const marks = new Marks(names);
  return names.map((name) => marks.of(name).text);
};
const hunters = (length) => Array.from({ length }, (_, n) => `hunter-${n + 1}`);

test('namesakes take other letters of the name, but not the initial of another', () => {
  expect(marksOf([...hunters(3), 'nomad', '42'])).toEqual(['H', 'U', 'T', 'N', 'A']);
});

test.each([
  [53, 1],
  [1000, 2],
])('%i robots have different marks of at most %i characters', (count, length) => {
  const marks = marksOf(hunters(count));
  expect(new Set(marks).size).toBe(count);
  expect(Math.max(...marks.map((mark) => mark.length))).toBe(length);
});

test('one who comes later keeps the mark that it was given', () => {
  const marks = new Marks(['hunter-1']);
  expect(['hal', 'eve', 'hal'].map((name) => marks.of(name).text)).toEqual(['A', 'E', 'A']);
});
