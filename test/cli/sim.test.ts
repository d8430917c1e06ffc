import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { botworlds, scratch, start } from '../support/processes.js';

const folder = scratch();
const trace = join(folder, 'run.jsonl');
const RUN = ['sim', 'psi', '--net', 'hostile', '--count', 4, '--json'];
let first;

beforeAll(async () => {
  first = JSON.parse((await botworlds(...RUN, '--trace', trace)).stdout);
});

function edited(change) {
  const path = join(folder, 'edited.jsonl');
  writeFileSync(path, change(readFileSync(trace, 'utf8')));
  return path;
}

test('a seed gives the same result in another process, locale and time zone', async () => {
  expect(Object.keys(first)).toEqual([
    'scenario',
    'seed',
    'ok',
    'digest',
    'virtualMs',
    'events',
    'outcome',
    'violations',
    'warnings',
  ]);
  const elsewhere = await start(RUN, {
    env: { LC_ALL: 'tr_TR.UTF-8', TZ: 'Pacific/Chatham' },
    cwd: folder,
  }).done;
  expect(JSON.parse(elsewhere.stdout)).toEqual(first);
  expect(JSON.parse((await botworlds(...RUN, '--seed', 2)).stdout).digest).not.toBe(first.digest);
});

test('replay reproduces it', async () => {
  const { status, stdout } = await botworlds('replay', trace, '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ ...first, truncated: false, difference: null });
});

test('replay names the first entry that differs', async () => {
  const change = (text) =>
    text
      .split('\n')
      .map((line, n) => (n === 19 ? line.replace('"t":', '"t":9') : line))
      .join('\n');
  expect(await botworlds('replay', edited(change))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('differs from the trace at line 20'),
  });
});

test('a trace that was cut short replays as far as it goes', async () => {
  expect(
    await botworlds(
      'replay',
      edited((text) => text.slice(0, 5000)),
    ),
  ).toMatchObject({ status: 0, stdout: expect.stringContaining('cut short') });
});

test.each([
  [['sim', 'psy'], 'unknown scenario "psy"; did you mean "psi"?'],
  [['sim', 'psi', '--set', 'radius=x'], 'settings.radius: expected number, received string'],
  [['sim', 'psi', '--sed', '1'], "unknown option '--sed'"],
  [['replay', 'package.json'], 'package.json:1: not the start of a botworlds trace'],
  [['bot', 'psi', '3999'], 'is written host:port'],
])('%j is one line and exit 2', async (args, message) => {
  const { status, stdout, stderr } = await botworlds(...args);
  expect({ status, stdout, lines: stderr.trim().split('\n') }).toEqual({
    status: 2,
    stdout: '',
    lines: [expect.stringContaining(message)],
  });
});
