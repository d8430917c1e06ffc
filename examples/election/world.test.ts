import { simulate, sweep } from 'botworlds';
import { expect, test } from 'vitest';
import world from './world.js';

const scenario = { world: 'election', limit: '20s' };
const options = { world, net: 'hostile', seeds: { from: 1, to: 30 } } as const;

test('no network gives a term two leaders', async () => {
  expect((await sweep(scenario, options)).failures).toEqual([]);
});

test('counting votes for voters is found, and shrunk to a few faults', async () => {
  const { shrunk } = await sweep(scenario, { ...options, settings: { buggy: true } });
  expect(shrunk.map(({ invariant }) => invariant)).toEqual(['one-leader']);
  for (const { scenario: least, faults } of shrunk) {
    expect(faults).toBeLessThanOrEqual(3);
    expect((await simulate(least, { world })).ok).toBe(false);
  }
});
