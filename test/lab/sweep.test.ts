import { expect, test } from 'vitest';
import { worldModule } from '../../src/bots/psi/index.js';
import { runSeed } from '../../src/lab/sweep/seed.js';
import { shrink } from '../../src/lab/sweep/shrink.js';
import { shardOf, sweep } from '../../src/lab/sweep/sweep.js';
import { failures, load, simulate } from '../support/runs.js';

const options = () => ({ timeoutMs: 60_000, signal: new AbortController().signal });

test('a failure shrinks to one bot and one fault, which is a scenario of its own', async () => {
  const [{ seed, invariant }] = await failures(worldModule, 'flaws/naive-robot', 3);
  const { scenario, bots, faults } = await shrink(
    await load(worldModule, 'flaws/naive-robot', { net: 'hostile' }),
    seed,
    invariant,
  );
  expect({ bots, faults, net: scenario.net }).toEqual({ bots: 1, faults: 1, net: {} });
  expect((await simulate(worldModule, scenario)).violations).toMatchObject([{ invariant }]);
});

test('a run that throws or never ends is a failure with its seed', async () => {
  const hanging = {
    start: () => {
      for (;;);
    },
  };
  const spinning = {
    start: (host) => {
      const again = () => host.clock.after(0, again);
      again();
    },
  };
  const withBot = (odd) => load({ ...worldModule, bots: { odd } }, { bots: [{ bot: 'odd' }] });
  expect(await runSeed(await withBot(hanging), 3, { timeoutMs: 50 })).toMatchObject({
    seed: 3,
    violation: { invariant: 'real-time-limit' },
  });
  expect(await runSeed(await withBot(spinning), 4, { timeoutMs: 60_000 })).toMatchObject({
    seed: 4,
    violation: { invariant: 'event-limit' },
  });
  expect(
    await runSeed(await withBot({ start: () => JSON.parse('!') }), 5, { timeoutMs: 60_000 }),
  ).toMatchObject({
    violation: { invariant: 'no-throw' },
  });
});

test('runs are counted in seed order, whatever order they finish in', async () => {
  const pool = (width) => ({
    width,
    run: async ({ seeds }) => {
      await new Promise((resolve) => setTimeout(resolve, 5 - (seeds[0] % 5)));
      return seeds.map((seed) => ({
        seed,
        digest: String(seed),
        figures: { events: 1, half: seed % 2 },
        warnings: [],
        happened: [],
        taken: [],
        charts: [],
      }));
    },
  });
  const loaded = await load(worldModule, 'psi');
  const [one, many] = await Promise.all(
    [1, 16].map((width) => sweep(loaded, { from: 1, to: 500 }, pool(width), options())),
  );
  expect([many.runs, many.digest()]).toEqual([500, one.digest()]);
  expect(many.outcomes().half).toEqual({ min: 0, mean: 0.5, max: 1, histogram: [250, 250] });
});

test('shards cover a range exactly once', () => {
  expect([1, 2, 3].map((index) => shardOf({ from: 1, to: 10 }, index, 3))).toEqual([
    { from: 1, to: 3 },
    { from: 4, to: 6 },
    { from: 7, to: 10 },
  ]);
});
