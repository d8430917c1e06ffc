import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botworlds, scratch } from '../support/processes.js';

const folder = scratch();
const scenario = join(folder, 'few.yaml');
writeFileSync(scenario, '{ world: psi, bots: [{ bot: sound, count: 4 }] }');
const PYTHON = 'python3 examples/entrants/pilot.py';

const arena = async (...entrants) =>
  JSON.parse(
    (await botworlds('arena', 'psi', ...entrants, '--scenario', scenario, '--seeds', 1, '--json'))
      .stdout,
  );

test('the example entrants get every robot home', async () => {
  const { standings } = await arena('forecast', PYTHON, 'examples/entrants/bouncer.ts');
  expect(standings.map(({ name, forfeits }) => [name, forfeits]).sort()).toEqual([
    ['bouncer', 0],
    ['forecast', 0],
    ['pilot', 0],
  ]);
  for (const { value } of standings) expect(value).toBeLessThan(60);
});

test('a program’s run repeats by seed, and its trace needs it again', async () => {
  const trace = join(folder, 'run.jsonl');
  expect((await botworlds('sim', scenario, '--entrant', PYTHON, '--trace', trace)).status).toBe(0);
  expect((await botworlds('replay', trace, '--entrant', PYTHON)).status).toBe(0);
  expect(await botworlds('replay', trace)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"pilot" played in this run'),
  });
});

test('an entrant that crashes, hangs, floods or talks nonsense forfeits, and leaves no process', async () => {
  const pids = join(folder, 'pids');
  const { standings } = await arena(
    'crash=echo oops >&2; exit 3',
    `hang=read q; echo '"left"'; sleep 60 & echo $! > ${pids}; wait`,
    `flood=yes '"left"'`,
    `nonsense=read q; echo 7; read q`,
  );
  expect(Object.fromEntries(standings.map(({ name, forfeit }) => [name, forfeit]))).toEqual({
    crash: 'it ended with status 3: oops',
    hang: 'it did not answer within 2000 ms',
    flood: 'it flooded: one line answers one line',
    nonsense: 'it answered 7, and not "move", "left" or "right"',
  });
  const state = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[2];
    } catch {
      return 'gone';
    }
  };
  // A killed process stays as a zombie where nothing reaps orphans.
  expect(['gone', 'Z']).toContain(state(readFileSync(pids, 'utf8').trim()));
});
