import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/psi/index.js';
import { failures, onSockets, simulate } from '../../support/runs.js';

test('under the tester’s rule 1,000 of 1,000 robots arrive, in at most 35.3 commands', async () => {
  const { ok, outcome } = await simulate(worldModule, 'psi-trials', { count: 1000 });
  expect({ ok, home: outcome.home }).toEqual({ ok: true, home: 1000 });
  expect(outcome.meanCommands).toBeLessThanOrEqual(35.3);
});

test.each([
  { obstacles: 'field' },
  { obstacles: 'none', radius: 0 },
  { radius: 1 },
  { obstacles: 'field', radius: 30 },
  { pilot: 'straight' },
  { pilot: 'staircase' },
])('every robot arrives with %j', async (settings) => {
  const { violations, outcome } = await simulate(worldModule, 'psi-trials', {
    settings,
    count: 20,
  });
  expect({ violations, home: outcome.home }).toEqual({ violations: [], home: 20 });
});

test('each faulty firmware gets the reply that it earns', async () => {
  const { entries, ok } = await simulate(worldModule, 'psi-firmware');
  const verdicts = entries
    .filter(({ type }) => type === 'finish')
    .map(({ host, verdict }) => [host, verdict.text]);
  expect(ok).toBe(true);
  expect(Object.fromEntries(verdicts)).toMatchObject({
    'wrong-key-1': 'got "303 KEY OUT OF RANGE"',
    'wrong-code-1': 'got "300 LOGIN FAILED"',
    'babbler-1': 'got "301 SYNTAX ERROR"',
    'rambler-1': 'got "301 SYNTAX ERROR"',
    'restless-1': 'got "302 LOGIC ERROR"',
    'boaster-1': 'got "302 LOGIC ERROR"',
    'mute-1': 'got a close',
    'flat-1': 'got a close',
  });
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'psi-firmware', 25)).toEqual([]);
});

test('the same machines run over sockets', async () => {
  const bots = ['sound', 'pipeliner', 'wrong-code', 'rambler', 'restless'].map((bot) => ({ bot }));
  expect(await onSockets(worldModule, { bots })).toMatchObject({
    violations: [],
    outcome: { home: 2, refused: 3 },
  });
});
