// The same small programs must say the same on real Node and in the simulator.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratch } from '../support/processes.js';
import { ECHO, journalled, written } from '../support/programs.js';

const FOLDER = 'test/programs/contract';

test.each(readdirSync(FOLDER).filter((name) => name !== 'record.mjs'))('%s', async (name) => {
  const path = resolve(FOLDER, name);
  const { stdout } = await promisify(execFile)(process.execPath, [path], { cwd: scratch() });
  const programs = { server: written('idle.mjs', ECHO), clients: [path] };
  const { printed, violations } = await journalled('raw', programs);
  expect({ printed, violations }).toEqual({
    printed: stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.trimEnd()),
    violations: [],
  });
});
