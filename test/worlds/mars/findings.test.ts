import { expect, test } from 'vitest';
import { accept } from '../../../src/actors/sockets.js';
import { worldModule } from '../../../src/bots/mars/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { checkInMemory } from '../../support/checks.js';
import { simulate, withServer } from '../../support/runs.js';

const SATELLITE = 'test/worlds/mars/stand-ins/satellite.mjs';
const light = (await worldModule.world.checks()).flatMap(({ id, heavy }) => (heavy ? [] : id));

async function findings(bugs, only = light) {
  const results = await checkInMemory(worldModule, { server: `${SATELLITE} ${bugs}`, only });
  return findingsOf(results).map(({ checks }) => checks);
}

test('each fault is one finding, and only the rude checks kill a fragile server', async () => {
  const found = await findings('own-wording signed-name late-501 no-deadline dies-in-mid-message');
  expect(found.map(([first]) => first)).toEqual([
    'login/wording',
    'disconnect/mid-photo',
    'timeout/name',
    'name/high-bytes',
    'syntax/first-byte',
  ]);
  expect(found[1]).toEqual(['disconnect/mid-photo', 'disconnect/close', 'foto/huge-length']);
});

test('a crash at a reset is one finding, with the check that did it', async () => {
  expect(await findings('dies-of-reset')).toEqual([['disconnect/reset']]);
});

test('a message that is lost at just one boundary is found', async () => {
  expect(await findings('drops-photo-after-login', ['framing'])).toEqual([['framing/pairs']]);
});

async function verdictAgainst(module, faults = []) {
  const scenario = { settings: { photos: 1, photoBytes: 100 }, bots: [{ bot: 'rover' }], faults };
  const { entries } = await simulate(module, scenario);
  return entries.find(({ type }) => type === 'finish').verdict;
}

const greeting = (text) =>
  withServer(worldModule, {
    start: (host, { address }) =>
      host.subscribe(accept(host, address), (connection) => connection.write(Buffer.from(text))),
  });

test('a rover knows a reply by its code', async () => {
  const { entries } = await simulate(greeting('200 hello\n'), { bots: [{ bot: 'rover' }] });
  expect(
    entries
      .filter(({ type }) => type === 'sent')
      .at(-1)
      .bytes.toString(),
  ).toMatch(/^Robot .*\r\n$/);
});

test.each([
  ['Welcome\r\n', 'got junk "Welcome" where 200 LOGIN was due'],
  ['200 LOGIN', 'gave up waiting; the server last sent "200 LOGIN"'],
])('a rover that is greeted with %j fails, and quotes it', async (text, said) => {
  expect(await verdictAgainst(greeting(text))).toEqual({ ok: false, text: said });
});

test('a rover that is stopped before it has delivered has failed', async () => {
  expect(await verdictAgainst(greeting('200 LOGIN\r\n'), [{ at: '1s', stop: 'rover-1' }])).toEqual({
    ok: false,
    text: 'was stopped; the server last sent "200 LOGIN\\r\\n"',
  });
});
