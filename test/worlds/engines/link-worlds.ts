import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkInMemory } from '../../../src/lab/check/targets.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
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
