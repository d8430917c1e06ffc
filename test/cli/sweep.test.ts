import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botworlds, scratch } from '../support/processes.js';

const result = async (running) => JSON.parse((await running).stdout);

test('a sweep saves a shrunk scenario that sim fails on', async () => {
  const { status, stdout } = await botworlds(
    'sweep',
    'flaws/naive-robot',
    '--net',
    'hostile',
    '--seeds',
    '1..3',
    '--jobs',
    2,
    '--out',
    join(scratch(), 'out'),
    '--json',
  );
  const { runs, failures, shrunk } = JSON.parse(stdout);
  expect({ status, runs, invariant: failures[0].invariant }).toEqual({
    status: 1,
    runs: 3,
    invariant: 'safe-trip',
  });
  expect(await result(botworlds('sim', shrunk[0].file, '--json'))).toMatchObject({
    ok: false,
    outcome: { robots: 1 },
  });
});
