import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botworlds, scratch } from '../support/processes.js';

const folder = scratch();
const scenario = join(folder, 'few.yaml');
writeFileSync(scenario, '{ world: psi, bots: [{ bot: sound, count: 4 }] }');

const arena = async (...entrants) =>
  JSON.parse(
    (await botworlds('arena', 'psi', ...entrants, '--scenario', scenario, '--seeds', 1, '--json'))
      .stdout,
  );

test('`new` writes entrants that play, and overwrites nothing', async () => {
  const [module, program] = ['module.ts', 'program.py'].map((name) => join(folder, name));
  for (const file of [module, program])
    expect((await botworlds('new', 'psi', file)).status).toBe(0);
  expect((await botworlds('new', 'psi', module)).stderr).toContain('is already there');
  const { standings } = await arena(module, `python3 ${program}`);
  expect(standings).toMatchObject([{ forfeits: 0 }, { forfeits: 0 }]);
});

test('a match’s trace has each decision and what the entrant printed, and a throw its line', async () => {
  const [entrant, trace] = ['clumsy.ts', 'match.jsonl'].map((name) => join(folder, name));
  writeFileSync(
    entrant,
    `export default () => ({ position }) => {
    console.error('at', Date.now());
    return position ? position.nope() : 'left';
  };`,
  );
  const { stdout } = await botworlds(
    'arena',
    'psi',
    entrant,
    '--scenario',
    scenario,
    '--match',
    '1:clumsy',
    '--trace',
    trace,
  );
  expect(stdout).toMatch(/clumsy forfeits: .*nope.*clumsy\.ts:3\)/);
  const entries = readFileSync(trace, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(
    entries.filter(({ type }) => type === 'stderr' || type === 'decision').slice(0, 2),
  ).toMatchObject([
    { text: expect.stringMatching(/^at \d+$/) },
    {
      answer: '"left"',
      observation: '{"position":null,"heading":null,"obstacles":[],"blocked":false}',
    },
  ]);
  const again = await botworlds('replay', trace, '--entrant', entrant, '--json');
  expect(JSON.parse(again.stdout).difference).toBeNull();
});

test('a free-for-all lists every match, and does not depend on --jobs', async () => {
  const words = [
    'arena',
    'robot-world',
    'hunter',
    'hunter',
    'random',
    '--free-for-all',
    '--seeds',
    1,
    '--json',
  ];
  const [one, two] = await Promise.all([1, 2].map((jobs) => botworlds(...words, '--jobs', jobs)));
  expect(two.stdout).toBe(one.stdout);
  const { results, headToHead } = JSON.parse(one.stdout);
  expect(results.map(({ seats }) => seats[0]).sort()).toEqual(['hunter', 'hunter-2', 'random']);
  expect(headToHead.map(({ isClear }) => isClear)).toEqual(Array(6).fill(false));
});
