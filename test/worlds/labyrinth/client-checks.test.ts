import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { clientChecked, failedIn } from '../../support/checks.js';

const PLAYER = 'test/worlds/labyrinth/stand-ins/player.mjs';
const input = 'LOOK\nPICKUP\nMOVE N\nSHOUT Oi\nLOOK\nENDTURN\nMOVE E\n';

test.each([
  ['plays by itself', PLAYER, {}],
  ['is typed at', `${PLAYER} typed`, { input }],
])('a sound client that %s passes every check', async (_, spec, options) => {
  const results = await clientChecked(worldModule, spec, options);
  expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
});

test.each([
  ['lower-case', 'commands/form'],
  ['greets-again', 'hello/once'],
  ['looks-early', 'start/wait'],
  ['jumps-in', 'turn/wait'],
  ['keeps-turn', 'turn/ended'],
  ['forgets-parts', 'framing/split'],
  ['one-a-read', 'framing/merged'],
  ['reads-shouts', 'news/unasked'],
  ['no-hints', 'look/hints'],
  ['five-rows', 'look/lantern'],
  ['needs-comment', 'fail/bare'],
  ['looks-on', 'end/lose'],
  ['throws-on-reset', 'disconnect/reset'],
])('a client with the bug %s fails %s', async (bug, id) => {
  const only = ['play', id];
  expect(failedIn(await clientChecked(worldModule, `${PLAYER} ${bug}`, { only }))).toEqual([id]);
});

test('a typed client is caught too', async () => {
  const results = await clientChecked(worldModule, `${PLAYER} typed forgets-parts`, {
    input,
    only: ['framing'],
  });
  expect(failedIn(results)).toEqual(['framing/split']);
});

test('a client that never ends has one thing to mend', async () => {
  const results = await clientChecked(worldModule, `${PLAYER} never-ends`, {
    only: ['end', 'disconnect'],
  });
  expect(findingsOf(results)).toMatchObject([
    { checks: expect.arrayContaining(['end/win', 'disconnect/close']) },
  ]);
});

test('a client that waits for typing is told of --input', async () => {
  const [gate] = await clientChecked(worldModule, `${PLAYER} typed`);
  expect(gate).toMatchObject({ status: 'failed', diagnosis: expect.stringContaining('--input') });
});
