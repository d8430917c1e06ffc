import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { serverWith } from '../../../src/worlds/robot-world/server/index.js';
import { failures, onSockets, simulate, withServer } from '../../support/runs.js';

const SMALL = { size: 5, obstacles: 1, pits: 1, shields: 1 };
const TWO = [{ bot: 'hunter' }, { bot: 'sniper' }];
const messagesOf = ({ entries }) =>
  entries.flatMap(({ type, message }) => (type === 'sent' && message.data?.message) || []);

test('the bundled fight starts at once, lasts 15 s when watched, and ends with a winner', async () => {
  const fight = await simulate(worldModule, 'robot-world');
  const { ok, outcome, virtualMs, entries, reporter } = fight;
  expect({ ok, survivors: outcome.survivors }).toEqual({ ok: true, survivors: 1 });
  expect(entries.find(({ message }) => message?.data?.message === 'Hit').t).toBeLessThan(2000);
  expect(virtualMs).toBeGreaterThan(15_000);
  expect(messagesOf(fight)).not.toContain('Fell');
  expect(Object.values(outcome.places)).toEqual([1, 2, 3, 4, 5, 6, 7]);

  const [map, shields] = reporter.scene(undefined, virtualMs);
  expect(map).toMatchObject({ title: `★ ${outcome.winner} won`, width: 13, height: 13 });
  expect(map.cells.filter(({ shape }) => shape === 'unit')).toMatchObject([
    { name: outcome.winner },
  ]);
  expect(map.cells.map(({ text }) => text)).toEqual(expect.arrayContaining(['██', '()', '**']));
  expect(shields.bars).toHaveLength(7);
});

test('a seed repeats, and the map does not depend on the bots', async () => {
  const run = (bots) => simulate(worldModule, { settings: SMALL, bots, limit: '5s' }, { seed: 3 });
  const [first, again, other] = [await run(TWO), await run(TWO), await run([{ bot: 'miner' }])];
  const layout = ({ entries }) => entries.find(({ type }) => type === 'note').note.layout;
  expect(again.digest).toBe(first.digest);
  expect(layout(other)).toEqual(layout(first));
  expect(layout(first).features).toHaveLength(2);
});

test('the hunter beats the random bot in five duels, and neither falls', async () => {
  const duels = [];
  for (let seed = 1; seed <= 5; seed++)
    duels.push(await simulate(worldModule, 'robot-world-duel', { seed }));
  expect(duels.filter(({ outcome }) => outcome.winner === 'hunter-1').length).toBe(5);
  expect(duels.flatMap(messagesOf)).not.toContain('Fell');
});

test('the invariants hold on a hostile network', async () => {
  const bots = worldModule.arena.entrants.map((bot) => ({ bot }));
  expect(await failures(worldModule, { settings: SMALL, bots, limit: '10s' }, 12)).toEqual([]);
});

test.each([{ crash: 'server' }, { crash: 'sniper-1' }, { stop: 'sniper-1' }])(
  'the fight is over after %j',
  async (fault) => {
    const faults = [{ at: '100ms', ...fault }];
    const { ok, virtualMs } = await simulate(worldModule, { bots: TWO, faults });
    expect({ ok, soon: virtualMs < 2000 }).toEqual({ ok: true, soon: true });
  },
);

test('nobody wins a fight in which nobody launched', async () => {
  const bots = [
    { bot: 'hunter', at: '1s' },
    { bot: 'sniper', at: '2s' },
  ];
  const faults = [{ at: '100ms', crash: 'server' }];
  const { outcome, warnings } = await simulate(worldModule, { bots, faults });
  expect(outcome).toMatchObject({ winner: null, places: { 'hunter-1': 1, 'sniper-1': 1 } });
  expect(warnings).toContain('no bot achieved anything');
});

test('a latecomer launches, looks and leaves, and has no place in the fight', async () => {
  const scenario = { settings: { think: '5s' }, bots: TWO, net: 'hostile', limit: '40s' };
  const { ok, outcome, entries } = await simulate(worldModule, scenario);
  const own = entries.filter(({ host }) => host === 'latecomer-1');
  const sent = own.flatMap(({ type, message }) => (type === 'sent' ? message.type : []));
  expect({ ok, sent }).toEqual({ ok: true, sent: ['launch', 'look'] });
  expect(own.map(({ type }) => type)).toContain('close');
  expect(Object.keys(outcome.places).sort()).toEqual(['hunter-1', 'sniper-1']);
});

test.each([
  ['says everything twice', 'one-reply', (line) => line + line],
  ['writes numbers as strings', 'right-reply', (line) => line.replace(/(?<=[:[,])-?\d+/g, '"$&"')],
  [
    'writes positions as text, with no result',
    'right-reply',
    (line) => line.replace(/\[-?\d+,-?\d+\]/g, '"$&"').replace('"result":"OK",', ''),
  ],
])('bots fight to the end on a server that %s, which breaks %s', async (_, invariant, change) => {
  const encode = (message) => Buffer.from(change(serverCodec.encode(message).toString()));
  const loose = withServer(worldModule, serverWith({ codec: { ...serverCodec, encode } }));
  const { outcome, violations } = await simulate(loose, { settings: SMALL, bots: TWO });
  expect({ violations, outcome }).toMatchObject({
    violations: [{ invariant }],
    outcome: { survivors: 1 },
  });
  expect(outcome.hits).toBeGreaterThan(1);
});

test('the same machines fight over sockets', async () => {
  const settings = {
    size: 3,
    obstacles: 0,
    pits: 0,
    shields: 1,
    think: '5ms',
    reloadTime: 0,
    repairTime: 0,
  };
  expect(await onSockets(worldModule, { settings, bots: TWO })).toMatchObject({
    violations: [],
    outcome: { survivors: 1 },
  });
});
