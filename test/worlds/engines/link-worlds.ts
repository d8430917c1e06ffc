import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { checkInMemory } from '../../support/checks.js';
import { judge, PARTS } from '../../support/partial-journals.js';
import { failures, load, simulate } from '../../support/runs.js';

export const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');
export const noise = fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from(bytes));

export const sent = ({ entries }, host) =>
  entries.filter((entry) => entry.type === 'sent' && entry.host === (host ?? entry.host));
export const notes = ({ entries }, type) =>
  entries
    .filter(({ note }) => note?.type === type)
    .map(({ host, t, note }) => ({ host, t, ...note }));
export const broken = ({ violations }) => violations.map(({ invariant }) => invariant);

/** What every world on the stop-and-wait engine must show. */
export function soundWorld(worldModule, kinds) {
  const { name } = worldModule.world;
  test('the bundled scenario repeats by seed, and has every type of message', async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => simulate(worldModule, name, { seed })),
    );
    expect(first.violations).toEqual([]);
    expect(again.digest).toBe(first.digest);
    expect(other.digest).not.toBe(first.digest);
    const types = [first, other].flatMap((run) => sent(run).map(({ message }) => message.type));
    expect([...new Set(types)].sort()).toEqual([...kinds].sort());
  });

  test('the invariants hold on a hostile network', async () => {
    expect(await failures(worldModule, name, 8)).toEqual([]);
  });

  test('the server passes every check', async () => {
    const results = await checkInMemory(worldModule);
    expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
  });
}

/** The bug passes on a good network, and a hostile one finds it with at most three faults. */
export async function expectLatent(worldModule, scenario, invariant) {
  expect(await failures(worldModule, scenario, 2, { net: 'lan' })).toEqual([]);
  const found = (await failures(worldModule, scenario, 8)).find(
    (each) => each.invariant === invariant,
  );
  expect(found).toBeDefined();
  const hostile = await load(worldModule, scenario, { net: 'hostile' });
  expect((await shrink(hostile, found.seed, invariant)).faults).toBeLessThanOrEqual(3);
}

/** What the stress scenario of every such world must show. */
export function stressedWorld(worldModule) {
  const stress = `${worldModule.world.name}-stress`;
  test('the stress scenario holds, with or without notes, and from either side alone', async () => {
    const loaded = await load(worldModule, stress);
    for (const seed of [1, 2]) {
      const { entries, violations, virtualMs } = await simulate(worldModule, stress, { seed });
      const runInfo = runInfoOf(planRun(loaded, seed), false);
      expect(violations).toEqual([]);
      expect(entries.some(({ host }) => host === 'latecomer-1')).toBe(true);
      for (const keep of Object.values(PARTS)) {
        expect(judge(worldModule, runInfo, entries.filter(keep), virtualMs)).toEqual([]);
      }
    }
  });
}

/** The bug breaks the invariant in a few seeds of the stress scenario, by the server's bytes alone. */
export async function expectInBytes(worldModule, invariant) {
  const stress = `${worldModule.world.name}-stress`;
  const loaded = await load(worldModule, stress);
  const found = [];
  for (let seed = 1; seed <= 5 && !found.includes(invariant); seed++) {
    const { entries } = await simulate(worldModule, stress, { seed });
    const runInfo = runInfoOf(planRun(loaded, seed), false);
    found.push(...judge(worldModule, runInfo, entries.filter(PARTS['of the server alone'])));
  }
  expect(found).toContain(invariant);
}
