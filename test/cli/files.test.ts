import { existsSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { clearStaleDrafts } from '../../src/net/sockets/files.js';
import { BIN, botworlds, scratch, start } from '../support/processes.js';
import { written } from '../support/programs.js';

const SIM = ['sim', 'psi', '--count', '1'];

describe.runIf(existsSync('/dev/full')).concurrent('on a full disk', () => {
  test('stdout is named', () => {
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    const { status, stderr } = spawnSync(process.execPath, [BIN, ...SIM, '--json'], { stdio });
    expect([status, String(stderr)]).toEqual([
      2,
      'botworlds: cannot write to stdout: the disk is full\n',
    ]);
  });

  test('a trace is named, and the result is still printed', async () => {
    const { status, stdout, stderr } = await botworlds(...SIM, '--json', '--trace', '/dev/full');
    expect([status, JSON.parse(stdout).ok]).toEqual([2, true]);
    expect(stderr).toBe('botworlds: cannot write /dev/full: the disk is full\n');
  });
});

test.concurrent('a closed pipe does not change the verdict', async () => {
  const { child, done } = start(['sim', 'flaws/naive-robot', '--net', '{split: 1}']);
  child.stdout.destroy();
  expect((await done).status).toBe(1);
});

test.concurrent('no output overwrites an input', async () => {
  const scenario = written('mine.json', '{ "world": "psi" }');
  const { status, stderr } = await botworlds('sim', scenario, '--trace', scenario);
  expect([status, stderr]).toEqual([2, expect.stringContaining('is an input of this command')]);
  expect(readFileSync(scenario, 'utf8')).toBe('{ "world": "psi" }');
});

test.concurrent('a trace is read from a pipe or gzipped, and names its release', async () => {
  const path = join(scratch(), 'run.jsonl');
  await botworlds(...SIM, '--trace', path);
  const text = readFileSync(path, 'utf8');
  const replayed = async (input) => {
    const { child, done } = start(['replay', '-', '--json']);
    child.stdin.end(input);
    return JSON.parse((await done).stdout);
  };
  expect(await replayed(gzipSync(text))).toMatchObject({
    ok: true,
    truncated: false,
    sameRelease: true,
  });
  const altered = text.replace(/"release":"[^"]*",/, '').replace('"keyRequest"', '"ok"');
  expect(await replayed(altered)).toMatchObject({ ok: false, writtenBy: null, sameRelease: false });
});

test('the drafts of a dead process are cleared, and no other file', () => {
  const folder = scratch();
  const id = '0f8fad5b-d9cb-469f-a165-70867728950e';
  const kept = [`.${process.ppid}-${id}.part`, '.mine.part'];
  for (const name of [...kept, `.${id}.part`, `.99999999-${id}.part`])
    writeFileSync(join(folder, name), '');
  clearStaleDrafts(folder);
  expect(readdirSync(folder).sort()).toEqual(kept);
});
