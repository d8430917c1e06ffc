import { filter, map, pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { assign } from 'xstate';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { parseRequest } from '../../../src/worlds/robot-world/codec/requests.js';
import { move } from '../../../src/worlds/robot-world/rules/index.js';
import { serverWith } from '../../../src/worlds/robot-world/server/index.js';
import { robot } from '../../../src/worlds/robot-world/server/robot.js';
import { checkInMemory } from '../../support/checks.js';
import { failedChecks, failures, load, simulate, withServer } from '../../support/runs.js';

const SMALL = { size: 7, obstacles: 2, pits: 1 };

function planted({ decode = serverCodec.decode, encode = serverCodec.encode, ...provided }) {
  return withServer(
    worldModule,
    serverWith({ robot: robot.provide(provided), codec: { decode, encode } }),
  );
}

const omitting = (action) => ({ actions: { [action]: () => {} } });
const blindTo = (thing) => ({
  actions: {
    move: assign(({ context: { ground, body }, event }) =>
      move((cell) => (ground(cell) === thing ? undefined : ground(cell)), body, event),
    ),
  },
});
const hearing = (operator) => ({ decode: pipe(serverCodec.decode, operator) });
const saying = (change) => ({
  encode: (message) => Buffer.from(change(serverCodec.encode(message).toString())),
});
const perRead = { decode: map(parseRequest) };

test('the sound server passes every check, and those that depend on the map on 20 seeds', async () => {
  expect((await checkInMemory(worldModule)).filter(({ status }) => status !== 'passed')).toEqual(
    [],
  );
  const groups = ['move', 'look', 'fire', 'range', 'shields', 'mine'];
  for (let seed = 2; seed <= 20; seed++) {
    const only = ['random/1', groups[seed % groups.length]];
    expect(await failedChecks(worldModule, { seed, only, settings: SMALL })).toEqual([]);
  }
});

test('in a world of one cell, the checks that need more are skipped', async () => {
  const results = await checkInMemory(worldModule, { settings: { size: 1 } });
  expect(results.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(results.find(({ id }) => id === 'move/pit').reason).toBe('its robot found no pit');
});

test.each([
  ['drives through obstacles', 'move/obstacle', blindTo('OBSTACLE')],
  ['drives through robots', 'move/robot', blindTo('ROBOT')],
  ['drives over pits', 'move/pit', blindTo('PIT')],
  ['has harmless mines', 'mine/set', blindTo('MINE')],
  ['always turns right', 'turn/left', hearing(map((request) => ({ ...request, side: 'right' })))],
  ['has endless shots', 'fire/miss', omitting('spendShot')],
  ['has endless shields', 'shields/absorb', omitting('absorb')],
  ['repairs nothing', 'repair/time', omitting('restoreShields')],
  ['reloads too fast', 'reload/time', { delays: { reloadTime: 1000 } }],
  ['repairs too slowly', 'repair/time', { delays: { repairTime: 6000 } }],
  ['leaves a robot on its mine', 'mine/blocked', omitting('leaveMine')],
  [
    'kills at no shields',
    'shields/absorb',
    { guards: { destroyed: ({ context }) => context.body.shields === 0 } },
  ],
  [
    'tells no victim',
    'fire/victim-is-told',
    saying((line) => (line.includes('"data":{"robot"') ? '' : line)),
  ],
  ['answers twice', 'request/one-reply', saying((line) => line + line)],
  [
    'writes a position as text',
    'state/fields',
    saying((line) => line.replace(/\[0,0\]/g, '"0,0"')),
  ],
  ['ignores junk', 'invalid/text', hearing(filter(({ type }) => type !== 'invalid'))],
  ['takes each read for one request', 'framing/merged', perRead],
])('a server that %s fails %s', async (_, id, bug) => {
  expect(await failedChecks(planted(bug), { only: [id], settings: SMALL })).toMatchObject([{ id }]);
});

test.each([
  ['shots', omitting('spendShot')],
  ['shields', omitting('absorb')],
  ['status', { guards: { destroyed: () => false } }],
  ['job-time', { delays: { reloadTime: 1999 } }],
  ['movement', omitting('turn')],
  [
    'one-to-a-cell',
    {
      actions: {
        move: assign({ body: ({ context }) => ({ ...context.body, position: { x: 0, y: 0 } }) }),
      },
    },
  ],
  ['one-reply', hearing(filter(({ type }) => type !== 'fire'))],
])('a planted bug breaks %s', async (invariant, bug) => {
  const settings = { size: 5, obstacles: 0, pits: 0, shields: 1 };
  const bots = [{ bot: 'hunter' }, { bot: 'sniper' }, { bot: 'random', count: 2 }];
  const { violations } = await simulate(planted(bug), { settings, bots, limit: '8s' });
  expect(violations.map((violation) => violation.invariant)).toContain(invariant);
});

test('a bug that needs a split read shows only on a bad network, and shrinks', async () => {
  const scenario = { bots: [{ bot: 'hunter', count: 2 }], limit: '3s' };
  expect(await failures(planted(perRead), scenario, 3, { net: 'lan' })).toEqual([]);
  const [{ seed, invariant }] = await failures(planted(perRead), scenario, 5);
  const shrunk = await shrink(
    await load(planted(perRead), scenario, { net: 'hostile' }),
    seed,
    invariant,
  );
  expect({ invariant, bots: shrunk.bots }).toEqual({ invariant: 'one-reply', bots: 1 });
  expect(shrunk.faults).toBeLessThanOrEqual(3);
});
