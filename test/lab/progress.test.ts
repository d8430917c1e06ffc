import { expect, test } from 'vitest';
import { worldModule as psi } from '../../src/bots/psi/index.js';
import { defineBot, defineWorld } from '../../src/lab/library/define.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { coverageOf, CoverageRecorder } from '../../src/lab/sweep/coverage.js';
import { runSeed } from '../../src/lab/sweep/seed.js';
import { shrink } from '../../src/lab/sweep/shrink.js';
import { load, simulate, withServer } from '../support/runs.js';
// What makes a green sweep mean something: progress, variety, coverage and honest shrinking.

const stormy = { bots: [{ bot: 'sound' }], net: 'hostile', limit: '2m' };
const worldOf = (bots, server = () => {}) =>
  defineWorld({ name: 'own', transport: 'tcp', server, bots });

test('a hostile run lasts until the calm, and then serves a fresh client', async () => {
  const { entries, violations } = await simulate(psi, stormy);
  expect(violations).toEqual([]);
  expect(
    entries.filter(({ host, type }) => host === 'latecomer-1' && /start|finish/.test(type)),
  ).toMatchObject([{ t: 60_000 }, { verdict: { ok: true } }]);
});

test('a server that stops serving in the storm breaks progress', async () => {
  const start = (host, config) => {
    psi.world.server.start(host, config);
    host.clock.after(20_000, () => host.net.shutDown('close'));
  };
  const { violations } = await simulate(withServer(psi, { start }), stormy);
  expect(violations).toMatchObject([
    { invariant: 'progress', detail: expect.stringContaining('refused') },
  ]);
});

test.each([
  [{ limit: '10s' }, 'between the calm and the limit'],
  [{ faults: [{ at: '50s', crash: 'server' }] }, 'they last to the end'],
])('with %j a run says that it tried no fresh client', async (change, reason) => {
  const { warnings } = await simulate(psi, { ...stormy, ...change });
  expect(warnings[0]).toMatch(new RegExp(`^no fresh client was tried.*${reason}$`));
});

test.each([
  ['keep', []],
  ['discard', []],
  ['write', ['no-leftovers']],
])('a part of a file whose last call is %s leaves %j', async (last, broken) => {
  const world = worldOf({}, (host) =>
    host.files.draft()[last](last === 'keep' ? ['a'] : Buffer.of(1)),
  );
  const { violations } = await simulate(world, { minimum: '2m' });
  expect(violations.map(({ invariant }) => invariant)).toEqual(broken);
});

const varied = {
  vary: { settings: { radius: [1, 2, 3] } },
  bots: [{ bot: 'sound', vary: { count: [1, 4], settings: { obstacles: ['none', 'field'] } } }],
};
const drawn = (loaded, pick) =>
  [...new Set(Array.from({ length: 30 }, (_, n) => pick(planRun(loaded, n))))].sort();

test('each seed draws its own settings and bots, unless they are given', async () => {
  const loaded = await load(psi, varied);
  expect(drawn(loaded, ({ settings }) => settings.radius)).toEqual([1, 2, 3]);
  expect(drawn(loaded, ({ roles }) => roles.length - 1)).toEqual([1, 4]);
  expect(drawn(loaded, ({ roles }) => roles[1].settings.obstacles)).toEqual(['field', 'none']);
  const given = await load(psi, varied, { settings: { radius: 7 }, count: 2 });
  expect(drawn(given, ({ settings, roles }) => `${settings.radius} ${roles.length - 1}`)).toEqual([
    '7 2',
  ]);
});

test('a wrong value in a list is refused, whichever seed would have drawn it', async () => {
  await expect(load(psi, { vary: { settings: { radius: [1, 2, 3, 'far'] } } })).rejects.toThrow(
    'number',
  );
});

test('a plan’s scenario has nothing left to draw, and gives the same run', async () => {
  const loaded = await load(psi, { ...stormy, ...varied });
  const plan = planRun(loaded, 5);
  const again = planRun({ ...loaded, scenario: plan.scenario }, 5);
  expect(JSON.stringify(plan.scenario)).not.toContain('vary');
  expect(new Simulation(again).finish().digest).toBe(new Simulation(plan).finish().digest);
});

test('a tester plays the checks’ dialogues, which is no achievement', async () => {
  const { entries, violations, warnings } = await simulate(psi, { bots: [{ bot: 'tester' }] });
  expect(entries.filter(({ type }) => type === 'open').length).toBeGreaterThanOrEqual(5);
  expect(violations).toEqual([]);
  expect(warnings).toEqual(['no bot achieved anything']);
});

test('coverage names the transitions that no run took', async () => {
  const missedBy = async (bot) => {
    const running = { timeoutMs: 60_000, coverage: new CoverageRecorder(psi) };
    const { taken } = await runSeed(await load(psi, { bots: [{ bot }] }), 1, running);
    return coverageOf(psi, new Set(taken))[0];
  };
  const refusal = 'listening.awaitingConfirmation: message [wrongCode] → loginFailed';
  const sound = await missedBy('sound');
  expect(sound).toMatchObject({ machine: 'session', missed: expect.arrayContaining([refusal]) });
  expect(sound.taken + sound.missed.length).toBe(sound.total);
  expect((await missedBy('wrong-code')).missed).not.toContain(refusal);
});

test('a bot that throws A in company and B alone shrinks to a run that throws A', async () => {
  const moody = defineBot((_, { roster }) => {
    throw new Error(roster.length > 2 ? 'A' : 'B');
  });
  const idle = defineBot((host) => host.finish({ ok: true, text: 'idle' }));
  const world = worldOf({ moody, idle });
  const loaded = await load(world, { bots: [{ bot: 'moody' }, { bot: 'idle', count: 5 }] });
  const shrunk = await shrink(loaded, 1, 'no-throw');
  expect(shrunk).toMatchObject({ bots: 2, detail: expect.stringMatching(/^moody-1: A /) });
  expect((await simulate(world, shrunk.scenario)).violations[0].detail).toBe(shrunk.detail);
});
