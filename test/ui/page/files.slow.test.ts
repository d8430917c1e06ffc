import { existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundledScenarios } from '../../../src/lab/scenario/load.js';
import { dataIn, paged } from '../../support/browser.js';
import { botworlds, scratch, start } from '../../support/processes.js';
import { atTerminal } from '../../support/terminal.js';

const SERVER = 'examples/psi-server/server.mjs {port}';

test.each([
  ['sim', 'labyrinth'],
  ['sim', 'flaws/simp-late-copy', '--json'],
  ['sim', 'psi', '--count', 2, '--server', SERVER],
  ['sim', 'countdown', '--world', 'examples/countdown/world.ts'],
  ['replay', 'test/fixtures/format-1.jsonl'],
  ['check', 'psi', '--server', SERVER, '--only', 'login'],
  ['sweep', 'psi', '--seeds', '1..2', '--jobs', 1],
  ['arena', 'psi', '--seeds', '1', '--jobs', 1],
])('--html changes neither the output nor the status of %s %s', async (...args) => {
  const { stdout, status } = await botworlds(...args);
  expect(stdout).not.toBe('');
  expect(await paged(args)).toMatchObject({ stdout, status });
});

test.each([
  [
    ['sim', 'psi', '--trace', 'new', '--html', 'no/page'],
    'cannot write no/page: no such file or folder',
  ],
  [['sim', 'psi', '--html', '.'], 'cannot write .: '],
  [['sim', 'psi', '--html', '-'], 'stdout is for the result'],
  [['sim', 'own.yaml', '--html', 'own.yaml'], 'own.yaml is an input of this command'],
  [['sim', 'psi', '--trace', 'new', '--html', './new'], '--html and --trace name the same file'],
  [['sim', 'psi', '--trace', 'link', '--html', 'new'], '--html and --trace name the same file'],
  [
    ['check', 'psi', '--server', 'false', '--junit', 'old', '--html', 'old'],
    '--html and --junit name the same',
  ],
  [['sweep', 'psi', '--out', 'new', '--html', 'new'], '--html and --out name the same file'],
  [['arena', 'psi', '--watch', '--html', 'old'], '--watch and --trace are for one match'],
])('%j is refused, and leaves every file as it was', async (args, message) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'own.yaml'), 'world: psi');
  writeFileSync(join(cwd, 'old'), 'an earlier page');
  symlinkSync('new', join(cwd, 'link'));
  expect(await start(args, { cwd }).done).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readFileSync(join(cwd, 'own.yaml'), 'utf8')).toBe('world: psi');
  expect(readFileSync(join(cwd, 'old'), 'utf8')).toBe('an earlier page');
  expect(existsSync(join(cwd, 'new'))).toBe(false);
});

test.skipIf(!existsSync('/dev/full'))(
  'a full disk costs the page, and not the result',
  async () => {
    const { status, stdout, stderr } = await botworlds('sim', 'mars', '--html', '/dev/full');
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write /dev/full')]);
    expect(stdout).toContain('every invariant held');
  },
);

test.each([
  ['sim', 'psi', '--count', 1],
  ['sim', 'psi', '--count', 1, '--net', 'ideal', '--sockets'],
  ['arena', 'robot-world', '--match', '1:hunter,miner'],
])('after --watch there is a page with machines: %s %s', async (...args) => {
  const cwd = scratch();
  const terminal = atTerminal([...args, '--watch', '--html', 'page.html'], cwd);
  await terminal.sees(args.includes('--sockets') ? 'home' : 'Actors');
  terminal.type('q');
  expect(await terminal.done).toBe(0);
  expect(dataIn(join(cwd, 'page.html')).actors.map(({ host }) => host)).toContain('server');
});

test.each(bundledScenarios())('the page of %s is under 3 MB', async (name) => {
  const { path } = await paged(['sim', name]);
  expect(statSync(path).size).toBeLessThan(3_000_000);
  expect(JSON.stringify(dataIn(path).frames)).not.toContain('scene failed');
});
