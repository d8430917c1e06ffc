import { simulate } from 'botworlds';
import { expect, test } from 'vitest';
import { countdown as world } from './countdown.js';

const scenario = { world: 'countdown', bots: [{ bot: 'rocket', count: 3 }] };

test('every rocket launches, in memory and on sockets', async () => {
  const launched = { ok: true, outcome: { succeeded: 3, failed: 0 } };
  expect(await simulate(scenario, { world })).toMatchObject(launched);
  expect(await simulate(scenario, { world, sockets: true })).toMatchObject(launched);
});

test('no network makes the count skip', async () => {
  for (let seed = 1; seed <= 50; seed++) {
    const { violations } = await simulate(scenario, { world, seed, net: 'hostile' });
    expect(violations).toEqual([]);
  }
});
