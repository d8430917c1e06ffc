import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { overflowOf, paged, PHONE, texts, withBrowser } from '../../support/browser.js';
import { scratch } from '../../support/processes.js';
import { written } from '../../support/programs.js';

const open = withBrowser();

test('check gives each cause once, with its bytes as text, on a phone and on paper', async () => {
  const source = readFileSync('examples/psi-server/server.mjs', 'utf8');
  const server = written('server.mjs', source.replace('106 LOGOUT', '<img src=x>\\x1b'));
  const { path, status } = await paged([
    'check',
    'psi',
    '--server',
    `${server} {port}`,
    '--only',
    'recharging',
  ]);
  const page = await open(path, '', PHONE);
  expect(status).toBe(1);
  expect(await texts(page, '.verdict')).toEqual(['✗ 1 thing to mend']);
  expect((await texts(page, '.transcript li')).at(-1)).toMatch(
    /received "<img src=x>\\x1b\\a\\b"$/,
  );
  expect(await texts(page, '.failed a')).toEqual(Array(5).fill('See 1.'));
  expect(await page.locator('img, script').count()).toBe(0);
  expect(await overflowOf(page)).toBe(0);
  await page.emulateMedia({ media: 'print', colorScheme: 'dark' });
  expect(await page.evaluate('getComputedStyle(document.body).color')).toBe('rgb(28, 36, 51)');
});

test('check of a client that does nothing does not pass', async () => {
  const client = written('client.mjs', '');
  const page = await open((await paged(['check', 'labyrinth', '--client', client])).path);
  expect(await texts(page, '.facts li')).toContain(`client ${client}`);
  expect((await texts(page, '.verdict')).join()).toMatch(/^✗/);
});

test('sweep gives its failures, its outcomes, and the transitions that it missed', async () => {
  const { path, stdout } = await paged(
    ['sweep', 'flaws/naive-robot', '--net', 'hostile', '--seeds', '1..8', '--jobs', 1, '--json'],
    { cwd: scratch() },
  );
  const { failures, shrunk, coverage } = JSON.parse(stdout);
  const page = await open(path, '', PHONE);
  expect(await texts(page, '.finding .command')).toEqual([failures[0].command, shrunk[0].command]);
  expect(await texts(page, '.scenario li')).toContain('world: psi');
  expect(await texts(page, 'figcaption')).toEqual([
    'Robots',
    'Home',
    'Refused',
    'Lost',
    'Failed',
    'Mean commands',
    'Bumps',
    'Virtual time (ms)',
    'Events',
  ]);
  expect(await page.locator('.trigger.missed').count()).toBe(
    coverage.flatMap(({ missed }) => missed).length,
  );
  expect(await overflowOf(page)).toBe(0);
});

test("sweep draws the machines that a user's world does not list", async () => {
  const { path } = await paged([
    'sweep',
    'lamps',
    '--world',
    'test/ui/page/world.mjs',
    '--seeds',
    '1..2',
    '--jobs',
    1,
    '--no-shrink',
  ]);
  const page = await open(path);
  expect(await texts(page, 'h2')).toContain('State machine transitions taken: 2 of 3');
  expect(await texts(page, '.machine summary')).toEqual(['<b>lamp 2 of 3']);
  expect(await texts(page, '.trigger.missed')).toEqual(['</text>']);
  expect(await page.locator('img').count()).toBe(0);
});

test('arena gives the ratings, and who beat whom', async () => {
  const { path, stdout } = await paged([
    'arena',
    'robot-world',
    'hunter',
    'miner',
    '--seeds',
    '1..2',
    '--jobs',
    1,
    '--json',
  ]);
  const { standings, headToHead } = JSON.parse(stdout);
  const page = await open(path, '', PHONE);
  expect(await texts(page, '.standings li > :nth-child(3)')).toEqual(
    standings.map(({ value, uncertainty }) => `${value.toFixed(2)} ± ${uncertainty.toFixed(2)}`),
  );
  expect(await texts(page, '.pairings b')).toEqual(
    headToHead.map(({ wins, losses }) => `${wins}–${losses}`),
  );
  expect(await texts(page, '.verdict')).toEqual(['! hunter leads, but not clearly']);
  expect(await overflowOf(page)).toBe(0);
});

test('one match of the arena is a run', async () => {
  const { path } = await paged(['arena', 'robot-world', '--match', '1:hunter,miner']);
  const page = await open(path, '#t=1');
  expect(await texts(page, 'footer .command')).toEqual([
    'botworlds arena robot-world --match 1:hunter,miner',
  ]);
  expect(await page.getAttribute('.main canvas', 'aria-label')).toMatch(/hunter\S* at \d+,\d+/);
});
