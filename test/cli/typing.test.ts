import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { execFileSync } from 'node:child_process';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { assertMeant, withHomes } from '../../src/cli/arguments.js';
import { asArgument, commandLine } from '../../src/cli/output.js';
import { bundledScenarios, loadScenario } from '../../src/lab/scenario/load.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { botworlds } from '../support/processes.js';
import { written } from '../support/programs.js';

const loaded = (text) => loadScenario(written('mine.yaml', text));
const AS_TYPED = 'world: robot-world\nbots: [hunter, miner]\nnet: { loss: 7%, split: 2.5 % }\n';

test('a share may be a percentage, and a bot its kind alone', async () => {
  const { net, roles } = planRun(await loaded(AS_TYPED), 1);
  expect(net).toMatchObject({ loss: 0.07, split: 0.025 });
  expect(roles.map(({ name }) => name)).toEqual(['server', 'hunter-1', 'miner-1']);
});

test.each([
  ['loss: 0.1', ':2: loss: "loss" belongs under "net"'],
  ['pilot: straight', ':2: pilot: "pilot" belongs under "settings"'],
  ['settings: { latency: 5ms }', 'settings.latency: "latency" belongs under "net"'],
  ['net: { limit: 5s }', 'net.limit: "limit" belongs at the top'],
  ['count: 3', '"count" belongs in an entry of "bots"'],
  ['net: { loss: 10 }', 'expected a share from 0 to 1, such as 0.1 or 10%'],
  ['seed: 1\nseed: 2', ':3: the key "seed" is given twice'],
  ['---\nworld: psi', ':2: a second document begins here'],
])('`%s` is refused with what to do', async (line, message) => {
  await expect(loaded(`world: psi\n${line}`)).rejects.toThrow(message);
});

test.each([
  ['more than 1000 keys', (n) => `k${n}: 1`],
  ['more than 100 levels', (n) => `${' '.repeat(n)}k:`],
])('a file with %s is refused', async (message, line) => {
  const text = Array.from({ length: 2000 }, (_, n) => line(n)).join('\n');
  await expect(loaded(text)).rejects.toThrow(message);
});

test('the JSON Schema accepts every bundled scenario', () => {
  const schema = JSON.parse(readFileSync('scenario.schema.json', 'utf8'));
  const isValid = new Ajv2020({ strict: false }).compile(schema);
  const texts = bundledScenarios().map((name) => readFileSync(`sims/${name}.yaml`, 'utf8'));
  expect([...texts, AS_TYPED].filter((text) => !isValid(parse(text, { merge: true })))).toEqual([]);
  expect(isValid({ world: 'psi', loss: 1 })).toBe(false);
});

test.each([
  ['robot-world', false, 'sim robot-world'],
  ['watch psi', false, 'sim psi --watch'],
  ['play', true, 'play robot-world'],
  ['bot psi localhost 3999', true, 'bot psi localhost:3999'],
  ['check psi 3999 --json', true, 'check psi 127.0.0.1:3999 --json'],
])('`botworlds %s` gets the command that was meant', async (words, isCommand, meant) => {
  await expect(assertMeant(words.split(' '), isCommand)).rejects.toThrow(`\`botworlds ${meant}\``);
});

test.each(['bot psi localhost:3999 --count 20', 'check psi --seed 5', 'bot mars localhost:3999 1'])(
  '`botworlds %s` is taken as it is',
  async (words) => expect(await assertMeant(words.split(' '), true)).toBeUndefined(),
);

test('a tilde is the home folder', () => {
  expect(withHomes(['--out=~/photos', 'a~/b'])).toEqual([`--out=${homedir()}/photos`, 'a~/b']);
});

test.each(["it's $here.yaml", 'two\nlines.yaml', '-dash.yaml', '~', 'č\x1b.yaml'])(
  'a printed command names the file %j',
  (name) => {
    const script = `botworlds() { printf %s "$1"; }; ${commandLine([asArgument(name)])}`;
    expect(execFileSync('bash', ['-c', script], { encoding: 'utf8' }).replace('./-', '-')).toBe(
      name,
    );
  },
);

test('one seed is run alone, with a hint', async () => {
  const { stdout, stderr } = await botworlds(
    'sweep',
    'psi',
    '--count',
    1,
    '--seeds',
    100,
    '--jobs',
    1,
    '--json',
  );
  expect([JSON.parse(stdout).runs, stderr]).toEqual([1, expect.stringContaining('--seeds 1..100')]);
});
