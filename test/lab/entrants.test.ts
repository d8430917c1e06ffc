import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { worldModule } from '../../src/bots/psi/index.js';
import { enter, loadEntrants } from '../../src/lab/arena/entrants.js';
import { Lockstep } from '../../src/lab/arena/lockstep.js';
import { within } from '../../src/lab/run/watchdog.js';
import { runSeed } from '../../src/lab/sweep/seed.js';
import { written } from '../support/programs.js';
import { load } from '../support/runs.js';

async function runsOf(path, seeds) {
  const loaded = await load(worldModule, { bots: [{ bot: 'sound' }], limit: '100ms' });
  const entered = enter(loaded, await loadEntrants(worldModule, [path]));
  const runs = [];
  for (const seed of seeds) runs.push(await runSeed(entered, seed, { timeoutMs: 60_000 }));
  return runs;
}

test('an answer that comes after a time-out is not taken for the next', () => {
  const slow = new Lockstep('read line; sleep 0.3; echo late');
  expect(() => within(100, () => slow.ask('first'))).toThrow();
  const next = new Lockstep('while read line; do sleep 0.4; echo $line; done');
  expect(next.ask('second')).toBe('second');
  for (const each of [slow, next]) each.end();
});

test.each([
  ['mjs', "readFileSync(new URL('move.txt', import.meta.url), 'utf8')"],
  ['ts', "readFileSync(new URL('move.txt', import.meta.url), 'utf8') as string"],
  ['ts', "await promises.readFile(new URL('move.txt', import.meta.url), 'utf8')"],
])('a .%s module starts each run afresh, and may use %s', async (extension, read) => {
  const path = written(
    `pilot.${extension}`,
    `import { promises, readFileSync } from 'node:fs';
    const first = ${read};
    let asked = 0;
    export default () => () => (asked++ < 2 ? first : 'move');`,
  );
  writeFileSync(join(dirname(path), 'move.txt'), 'left');
  const [first, again] = await runsOf(path, [1, 1]);
  expect(first.violation?.invariant).not.toBe('forfeit');
  expect(again.digest).toBe(first.digest);
});

test('an entrant that exits forfeits', async () => {
  const [{ violation }] = await runsOf(
    written('quitter.mjs', 'export default () => () => process.exit(0)'),
    [1],
  );
  expect(violation.detail).toMatch(/^quitter forfeits: it called process.exit.*quitter.mjs:1\)$/);
});

test('what an entrant keeps on globalThis is gone in the next run', async () => {
  const source = `globalThis.loads = (globalThis.loads ?? 0) + 1;
    export default () => () => (loads === 1 ? 'left' : 'stale');`;
  const [, second] = await runsOf(written('keeper.mjs', source), [1, 2]);
  expect(second.violation.invariant).not.toBe('forfeit');
});
