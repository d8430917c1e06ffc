import { afterEach, expect, test, vi } from 'vitest';
import starter from '../../../examples/entrants/robot-world.js';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { serverWith } from '../../../src/worlds/robot-world/server/index.js';
import { ServerState } from '../../../src/worlds/robot-world/server/state.js';
import { load, simulate, withServer } from '../../support/runs.js';
import { duels } from './stand-ins/duels.js';
import { RIVALS } from './stand-ins/rivals.js';

const { world, player, arena } = worldModule;
const EMPTY = { size: 5, obstacles: 0, pits: 0 };

afterEach(() => vi.restoreAllMocks());

const saying = (...answers) =>
  arena.harness(() => {
    const left = [...answers];
    return () => left.shift() ?? 'wait';
  });
const withBots = (bots) => ({ ...worldModule, bots: { ...worldModule.bots, ...bots } });
const repliesOf = ({ entries }, peer) =>
  entries.filter((entry) => entry.type === 'sent' && entry.peer === peer);

/** A person, and a rival who lands on [0,0] a second later. Each key is pressed at once. */
async function round(rival, keys, settings = {}) {
  const bots = [
    { bot: 'you', name: 'you' },
    { bot: 'rival', name: 'Eve', at: '1s' },
  ];
  const scenario = { settings: { ...EMPTY, shields: 1, ...settings }, bots, limit: '8s' };
  const plan = planRun(await load(withBots({ you: player, rival }), scenario), 1);
  const simulation = new Simulation(plan);
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  const until = (ms) => {
    while (simulation.nowMs < ms && simulation.step());
  };
  until(100);
  const you = simulation.run.running.get('you').controls;
  you.command('back 2');
  until(1200);
  for (const key of keys) you.press(key);
  const { violations } = simulation.finish();
  // What `play` would say online, where it has only its own end.
  const members = plan.roles.filter(({ name }) => name === 'you');
  const online = world.reporter({ ...runInfoOf(plan, true), members });
  for (const entry of entries) if (entry.host === 'you') online.see(entry);
  const log = entries.flatMap(({ type, host, text }) =>
    type === 'log' && host === 'server' ? text : [],
  );
  return { violations, you, online, log, entries };
}

test('the winner is told, and so is the host', async () => {
  const { violations, you, online, log } = await round(saying(), ['space', 'space']);
  expect(violations).toEqual([]);
  expect(you.ending()).toEqual({
    result: 'won',
    text: 'You won as the last robot standing. Your shots: 2, hits: 2, kills: 1.',
  });
  expect(online.summary()[0]).toBe('you won as the last robot standing (kills: 1, hits: 2)');
  expect(log).toEqual([
    'you joined',
    'Eve joined',
    'you shot Eve down',
    'you won as the last robot standing',
  ]);
});

test('the loser hears where the shots came from, and of no winner', async () => {
  const rival = saying('turn left', 'turn left', 'fire', 'fire');
  const { you, online, entries } = await round(rival, []);
  expect(you.scene()[2].lines[0].text).toBe('You were hit from the north');
  expect(you.ending()).toMatchObject({
    result: 'lost',
    text: expect.stringContaining('You were destroyed'),
  });
  expect(online.summary()).toEqual([
    'you went down (kills: 0, hits: 0)',
    'Of our own: 0 shots, 0 hits and 0 mines set off',
  ]);
  expect(online.outcome()).toMatchObject({ winner: null, survivors: 0 });
  expect(repliesOf({ entries }, 'Eve').at(-1).bytes.toString()).toMatch(/^(?!.*won).*"Hit"/);
});

test('a win that is told too soon breaks true-win', async () => {
  const encode = (reply) => serverCodec.encode({ ...reply, data: { ...reply.data, won: true } });
  const boastful = withServer(worldModule, serverWith({ codec: { ...serverCodec, encode } }));
  const { violations } = await simulate(boastful, 'robot-world-duel');
  expect(violations[0].invariant).toBe('true-win');
});

test('the starting cells follow the seats', async () => {
  const starts = async (...names) => {
    const bots = names.map((bot) => ({ bot, name: bot }));
    const run = await simulate(worldModule, { settings: { starts: 'apart' }, bots, limit: '10ms' });
    return names.map((name) => repliesOf(run, name)[0].message.data.position);
  };
  const [first, second] = await starts('hunter', 'sniper');
  expect(await starts('sniper', 'hunter')).toEqual([first, second]);
  expect([first.x === second.x, first.y === second.y]).toEqual([false, false]);
  vi.spyOn(ServerState.prototype, 'startOf').mockReturnValue({ x: 0, y: 0 });
  const { violations } = await simulate(worldModule, 'robot-world-duel');
  expect(violations[0].invariant).toBe('right-seat');
});

test('a server that acts at once breaks action-time', async () => {
  const start = (host, config) =>
    world.server.start(host, { ...config, settings: { ...config.settings, actionTime: 0 } });
  const { violations } = await simulate(withServer(worldModule, { start }), {
    settings: { actionTime: '300ms' },
    bots: ['hunter'],
    limit: '1s',
  });
  expect(violations[0].invariant).toBe('action-time');
});

test.each([
  [true, { shields: 2, shots: 1, range: 5 }],
  [false, { shields: 5, shots: 3, range: 3 }],
])('with refit %s, a strategy that answers with a launch has %j', async (refit, kit) => {
  const shown = [];
  const mine = arena.harness(() => (me) => (shown.push(me) === 1 ? 'launch 2 1' : 'wait'));
  const settings = { refit, starts: 'apart' };
  const { ok } = await simulate(withBots({ mine }), {
    settings,
    bots: ['mine', 'miner'],
    limit: '1s',
  });
  expect(ok).toBe(true);
  expect(shown[1]).toMatchObject({ ...kit, position: shown[0].position });
});

test.each([
  [['fly away'], '"wait": "fly away"'],
  [[{ go: 1 }], '"wait": { go: 1 }'],
  [['fire', 'launch 5 1'], 'only its first answer may be a launch: "launch 5 1"'],
])('the answers %j are quoted in an error', async (answers, text) => {
  const { violations } = await simulate(withBots({ mine: saying(...answers) }), {
    bots: ['mine'],
    limit: '2s',
  });
  expect(violations[0].detail).toContain(text);
});

test.each(['sniper', ...Object.keys(RIVALS)])('the champion beats the %s', async (rival) => {
  expect(await duels('champion', rival, 4, 4)).toMatchObject({ won: 2 });
});

test('the starter beats the random bot', async () => {
  expect(await duels('starter', 'random', 1, 1, { starter })).toMatchObject({ won: 2 });
});

test('a session that is commanding is not woken for requests', async () => {
  const { entries } = await simulate(worldModule, { bots: ['hunter'], limit: '3s' });
  const typesOf = (type) =>
    entries.filter((entry) => entry.host === 'server' && entry.type === type);
  const events = typesOf('event').filter(({ actor }) => actor === 'session for hunter-1');
  expect(typesOf('heard').map(({ message }) => message.type)).toContain('look');
  expect(events.map(({ event }) => event)).toEqual(['launch', 'launched']);
});
