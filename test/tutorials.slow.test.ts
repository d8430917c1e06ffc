// Follows each tutorial as a reader would. PROJECT names a folder where the package is installed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, scratch } from './support/processes.js';

const BLOCK = /^```(\w+) ?(\S*)\n([^]*?)^```$/gm;

function project() {
  const folder = scratch();
  const modules = join(folder, 'node_modules');
  writeFileSync(join(folder, 'package.json'), '{}');
  if (process.env.PROJECT) {
    symlinkSync(resolve(process.env.PROJECT, 'node_modules'), modules);
    return folder;
  }
  mkdirSync(join(modules, '.bin'), { recursive: true });
  symlinkSync(resolve('.'), join(modules, 'botworlds'));
  symlinkSync(BIN, join(modules, '.bin', 'botworlds'));
  for (const peer of ['xstate', 'rxjs', 'zod'])
    symlinkSync(resolve('node_modules', peer), join(modules, peer));
  return folder;
}

/** The lines must come in this order. `…` stands for any text, and alone for any lines. */
function patternOf(lines) {
  const escaped = lines
    .filter((line) => line !== '…' && line !== '')
    .map((line) => line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*'));
  return new RegExp(escaped.map((line) => `^${line}$`).join('[^]*'), 'm');
}

function runSession(cwd, session) {
  for (const step of session.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.split('\n');
    const env = { ...process.env, NO_COLOR: '1' };
    const { stdout, stderr, status } = spawnSync(command, {
      cwd,
      env,
      shell: true,
      encoding: 'utf8',
    });
    expect(stdout, `${command}\n${stderr}`).toMatch(patternOf(shown));
    expect(status, command).toBe(shown.some((line) => line.startsWith('✗')) ? 1 : 0);
  }
}

function applyDiff(path, diff) {
  const side = (other) =>
    diff
      .split('\n')
      .flatMap((line) => (line === '' || line.startsWith(other) ? [] : `${line.slice(1)}\n`))
      .join('');
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(side('+'));
  writeFileSync(
    path,
    text.replace(side('+'), () => side('-')),
  );
}

const PAGES = readdirSync('docs/tutorials').map((page) => `docs/tutorials/${page}`);

test.each(['README.md', ...PAGES])(
  'the commands of %s do what it says',
  (page) => {
    const folder = project();
    const blocks = [...readFileSync(page, 'utf8').matchAll(BLOCK)];
    expect(blocks.map(([, language]) => language)).toContain('console');
    for (const [, language, file, body] of blocks) {
      if (language === 'console') runSession(folder, body);
      else if (language === 'diff') applyDiff(join(folder, file), body);
      else if (file) writeFileSync(join(folder, file), body);
    }
  },
  300_000,
);
