import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { withPrograms } from '../../../src/lab/programs/load.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { checkInMemory } from '../../support/checks.js';
import { load } from '../../support/runs.js';

const SERVER = 'test/worlds/labyrinth/stand-ins/server.mjs';
/** What the stand-in's bare room has no items or combat for is left out. */
const only = [
  'hello',
  'join/goal',
  'leave',
  'move',
  'look/shape',
  'turn/response-first',
  'framing/crlf',
];

const checked = (faults) => checkInMemory(worldModule, { server: `${SERVER} ${faults}`, only });

test.each([
  ['', []],
  ['hello-first short-names', ['hello/optional', 'hello/long-name']],
  ['exits', ['leave/everyone']],
  ['hangs', ['leave/everyone']],
  ['hello-first exits', ['hello/optional', 'leave/everyone']],
  ['ends-first', ['turn/response-first']],
])('a server with the faults "%s" fails %j, and passes all else', async (faults, ids) => {
  const others = (await checked(faults)).filter(({ status }) => status !== 'passed');
  expect(others).toMatchObject(ids.map((id) => ({ id, status: 'failed' })));
});

test.each([
  ['loses-turn', 'leave/holder-close'],
  ['no-names', 'hello/name'],
  ['spaced', 'look/shape'],
])('a server with the fault %s has one thing to mend, in %s', async (fault, id) => {
  expect(findingsOf(await checked(fault)).map(({ checks }) => checks[0])).toEqual([id]);
});

/** What an explorer sends, and its verdict if it has one by `limit`. */
async function explore(faults, limit = '3s') {
  const own = await withPrograms(worldModule, { server: `${SERVER} ${faults}` });
  const unjudged = {
    ...own,
    world: { ...own.world, invariants: () => ({ see: () => undefined }) },
  };
  const scenario = { bots: [{ bot: 'explorer' }], limit };
  const simulation = new Simulation(planRun(await load(unjudged, scenario), 1));
  const played = { sent: '', verdict: undefined };
  simulation.run.entry$.subscribe((entry) => {
    if (entry.host !== 'explorer-1') return;
    if (entry.type === 'sent') played.sent += entry.bytes;
    if (entry.type === 'finish') played.verdict = entry.verdict;
  });
  await simulation.advance(() => false);
  simulation.close();
  return played;
}

test('a bot whose name is refused plays on under a plainer one', async () => {
  const { sent, verdict } = await explore('hello-first short-names');
  expect(sent).toMatch(/^HELLO explorer-1\nHELLO explo\d{3}\nLOOK\nMOVE /);
  expect(verdict).toBeUndefined();
});

test('a bot plays without a name where it may', async () => {
  const { sent, verdict } = await explore('no-names');
  expect(sent).toMatch(/^HELLO explorer-1\nLOOK\nMOVE /);
  expect(verdict).toBeUndefined();
});

test.each([
  ['hello-first no-names', 'got "FAIL Bad name" for HELLO'],
  ['blind', 'got "FAIL Too dark" for LOOK'],
  ['spaced', 'could not read the view "LOOKREPLY\\nX # # # X"'],
  ['says-ok', expect.stringMatching(/^got "OK" for MOVE [NESW]$/)],
  ['no-moves', 'got "FAIL No way" for 5 moves in a row onto free floor'],
])('on a server with the faults "%s" a bot fails, and quotes the reply', async (faults, text) => {
  expect((await explore(faults)).verdict).toEqual({ ok: false, text });
});

test.each([
  ['LOOK', 'got no view in 90 s'],
  ['MOVE', 'got no response to an action in 90 s'],
])('a bot waits 90 s for the response to %s, and then gives up', async (word, text) => {
  expect((await explore(`ignores-${word}`, '90s')).verdict).toBeUndefined();
  expect((await explore(`ignores-${word}`, '91s')).verdict).toEqual({ ok: false, text });
});
