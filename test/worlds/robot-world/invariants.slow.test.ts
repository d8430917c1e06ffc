import { afterEach, expect, test, vi } from 'vitest';
import { assign } from 'xstate';
import { worldModule } from '../../../src/bots/robot-world/index.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { serverCodec } from '../../../src/worlds/robot-world/codec/index.js';
import { ERRORS } from '../../../src/worlds/robot-world/codec/messages.js';
import { move } from '../../../src/worlds/robot-world/rules/index.js';
import { Field } from '../../../src/worlds/robot-world/server/field.js';
import { serverWith } from '../../../src/worlds/robot-world/server/index.js';
import { robot } from '../../../src/worlds/robot-world/server/robot.js';
import { ServerState } from '../../../src/worlds/robot-world/server/state.js';
import { cellKey } from '../../../src/worlds/robot-world/settings/terrain.js';
import { failedChecks, load, simulate, withServer } from '../../support/runs.js';

const { world } = worldModule;
const STRESS = 'robot-world-stress';

afterEach(() => vi.restoreAllMocks());

/** The invariants that a journal breaks. Its server was not told the settings of its world. */
function broken(entries, { members = [], settings = {}, endMs = entries.at(-1).t } = {}) {
  const found = [];
  const runInfo = { members, real: false, settings: { ...world.settings.parse({}), ...settings } };
  const checker = world.invariants(runInfo, (invariant) => found.push(invariant), vi.fn());
  for (const entry of entries) checker.see(entry);
  checker.end(endMs);
  return found;
}

/** What one seed breaks: as it is, without notes, and at the clients' ends alone. */
async function judged(module, seed) {
  const { entries, violations } = await simulate(module, STRESS, { seed });
  const { members, settings } = runInfoOf(planRun(await load(module, STRESS), seed), false);
  const { notifyHits, idleLimit, actionTime, starts, refit } = settings;
  const told = { notifyHits, idleLimit, actionTime, starts, refit };
  const bytes = entries.flatMap(({ message, ...entry }) =>
    ['note', 'heard', 'finish'].includes(entry.type) ? [] : entry,
  );
  const afar = bytes.filter(({ host }) => host !== 'server');
  return {
    noted: violations.map(({ invariant }) => invariant),
    bare: broken(bytes, { members, settings: told }),
    afar: broken(afar, { members }),
  };
}

test.each([1, 2])('seed %i holds, also without notes and from afar', async (seed) => {
  expect(await judged(worldModule, seed)).toEqual({ noted: [], bare: [], afar: [] });
});

function harmlessPits() {
  const step = assign(({ context: { ground, body }, event }) =>
    move((cell) => (ground(cell) === 'PIT' ? undefined : ground(cell)), body, event),
  );
  return withServer(worldModule, serverWith({ robot: robot.provide({ actions: { move: step } }) }));
}

function neverBusy() {
  const { obey } = ServerState.prototype;
  vi.spyOn(ServerState.prototype, 'obey').mockImplementation(function (owner, name, order) {
    const response = obey.call(this, owner, name, order);
    if (response?.message !== ERRORS.busy) return response;
    return { ...obey.call(this, owner, name, { type: 'look' }), data: { message: 'Done' } };
  });
  return worldModule;
}

function lastingMines() {
  const { put } = Field.prototype;
  vi.spyOn(Field.prototype, 'put').mockImplementation(function (occupant, cell) {
    const feature = this.terrain.get(cellKey(cell));
    put.call(this, occupant, cell);
    if (feature) this.terrain.set(cellKey(cell), feature);
  });
  return worldModule;
}

function swappedAxes() {
  const swapped = (text) => text.replace(/\[(-?\d+),(-?\d+)\]/g, '[$2,$1]');
  const encode = (message) => Buffer.from(swapped(serverCodec.encode(message).toString()));
  return withServer(worldModule, serverWith({ codec: { ...serverCodec, encode } }));
}

test.each([
  ['pits that do not kill', harmlessPits],
  ['a busy robot that is not refused', neverBusy],
  ['a mine that is never spent', lastingMines],
  ['positions sent as [y,x]', swappedAxes],
])('a few seeds find %s, with notes and without', async (_, plant) => {
  const module = plant();
  let verdict;
  for (let seed = 1; seed <= 5 && !verdict?.bare.length; seed++) {
    verdict = await judged(module, seed);
  }
  expect(verdict.noted).not.toEqual([]);
  expect(verdict.bare).not.toEqual([]);
});

test('the checks find a busy robot that is not refused', async () => {
  const failed = await failedChecks(neverBusy(), { only: ['reload'] });
  expect(failed).toMatchObject([{ expected: 'an ERROR for back while the robot is busy' }]);
});

const replacing = (pattern, text) => (entry) =>
  entry.type === 'read' && entry.host === 'hunter-1'
    ? { ...entry, bytes: Buffer.from(String(entry.bytes).replace(pattern, text)) }
    : entry;

test.each([
  ['a server that names no rule', 'rule-named', (entry) => (entry.type === 'blame' ? [] : entry)],
  ['a hunter that fires at an obstacle', 'careful-bot', replacing(/"ROBOT"/g, '"OBSTACLE"')],
  ['a hunter that acts while it is busy', 'careful-bot', replacing(/NORMAL/g, 'RELOADING')],
  [
    'a hunter that waits too long for a job',
    'makes-headway',
    replacing('"reload":2', '"reload":1'),
  ],
])('the journal shows %s, which breaks %s', async (_, invariant, change) => {
  const scenario = {
    settings: { size: 5, obstacles: 0, pits: 0 },
    bots: [{ bot: 'hunter', count: 2 }, { bot: 'vandal' }],
    limit: '20s',
  };
  const { entries } = await simulate(worldModule, scenario);
  const runInfo = runInfoOf(planRun(await load(worldModule, scenario), 1), false);
  expect(broken(entries, runInfo)).toEqual([]);
  expect(broken(entries.flatMap(change), runInfo)).toEqual([invariant]);
});

/** A journal written by hand: `[ms, link, what it read or sent]`, or `'close'`. */
function journal(host, ...steps) {
  const links = new Set(steps.map(([, link]) => link));
  return [
    ...[...links].map((link) => ({ t: 0, host, type: 'open', link, peer: link })),
    ...steps.map(([t, link, json]) => {
      if (json === 'close') return { t, host, link, type: 'close', by: 'self' };
      const type = 'command' in json === (host === 'server') ? 'read' : 'sent';
      return { t, host, link, type, bytes: Buffer.from(`${JSON.stringify(json)}\n`) };
    }),
  ];
}

const TERMS = { visibility: 4, reload: 2, repair: 2, mine: 2, shields: 9 };
const AT_START = { position: [0, 0], direction: 'NORTH', shields: 4, shots: 1, status: 'NORMAL' };
const ok = (data, state) => ({ result: 'OK', data, state: { ...AT_START, ...state } });
const ask = (t, robot, words, ...replies) => {
  const [command, ...values] = words.split(' ');
  return [{ robot, command, arguments: values }, ...replies].map((json) => [t, robot, json]);
};
const launch = (robot, position = [0, 0]) =>
  ask(0, robot, 'launch tank 4 1', ok({ ...TERMS, position }, { position }));
const look = (t, objects, state) => ask(t, 'HAL', 'look', ok({ objects }, state));
const north = (type, distance) => [{ direction: 'NORTH', type, distance }];
const forward = (steps, message, y) =>
  ask(0, 'HAL', `forward ${steps}`, ok({ message }, { position: [0, y] }));
const job = (verb, status) => ask(0, 'HAL', verb, ok({ message: 'Done' }, { status }));
const victim = { ...AT_START, position: [0, 2], shields: 3 };
const shot = [...launch('EVE', [0, 2]), ...ask(0, 'HAL', 'fire')];
const hit = [
  0,
  'HAL',
  ok({ message: 'Hit', distance: 2, robot: 'EVE', state: victim }, { shots: 0 }),
];
const notice = [0, 'EVE', ok({}, victim)];

test.each([
  ['has things of its own', [], [...look(0, north('GRASS', 1)), ...forward(2, 'Done', 2)]],
  [
    'counts the edge from 1',
    [],
    [
      ...look(0, []),
      ...forward(9, 'At the NORTH edge', 7),
      ...look(0, north('EDGE', 1), { position: [0, 7] }),
    ],
  ],
  ['tells a victim first, and names no robot', [], [...shot, notice, hit]],
  [
    'ends a job a little late',
    [],
    [...job('repair', 'REPAIR'), ...look(2100, [], { status: 'REPAIRING' })],
  ],
  ['purges a robot', [], [[0, 'HAL', ok({}, { status: 'DEAD' })]]],
  [
    'drives through what it showed',
    ['movement'],
    [...look(0, north('PIT', 1)), ...forward(2, 'Done', 2)],
  ],
  [
    'shows what it drove through',
    ['true-view'],
    [
      ...forward(2, 'Done', 2),
      ...ask(0, 'HAL', 'back 2', ok({ message: 'Done' })),
      ...look(0, north('PIT', 1)),
    ],
  ],
  [
    'moves its edge',
    ['movement'],
    [...forward(3, 'At the NORTH edge', 1), ...forward(1, 'Done', 2)],
  ],
  ['tells no victim', ['hit-is-told'], [...shot, hit]],
  ['ends a job early', ['status'], [...job('repair', 'REPAIR'), ...look(1000, [])]],
  [
    'lays no mine',
    ['true-view'],
    [...job('mine', 'SETMINE'), ...look(3000, [], { position: [0, 1] })],
  ],
  ['leaves a request unanswered', ['one-reply'], ask(0, 'HAL', 'look')],
  ['drops a client', ['right-close'], [[0, 'HAL', 'close']]],
])('a server without notes that %s breaks %j', (_, invariants, steps) => {
  const entries = journal('server', ...launch('HAL'), ...steps);
  expect(broken(entries, { endMs: 9000 })).toEqual(invariants);
});

test.each([
  ['sound-request', ask(0, 'HAL', 'dance')],
  ['careful-bot', ask(0, 'HAL', 'forward 1', ok({ message: 'Fell' }, { status: 'DEAD' }))],
  ['careful-bot', [[0, 'HAL', ok({}, { status: 'DEAD' })], ...ask(1, 'HAL', 'look')]],
  ['movement', [...look(0, north('OBSTACLE', 1)), ...forward(2, 'Done', 2)]],
  ['shots', ask(0, 'HAL', 'fire', ok({ message: 'Miss' }))],
])('a client’s end alone shows a breach of %s', (invariant, steps) => {
  const members = [{ name: 'HAL', bot: 'hunter' }];
  expect(broken(journal('HAL', ...launch('HAL'), ...steps), { members })).toEqual([invariant]);
});

test('launches that fill the cells in turn break scattered', async () => {
  const { freeCell } = Field.prototype;
  vi.spyOn(Field.prototype, 'freeCell').mockImplementation(function () {
    return freeCell.call(this, { int: () => this.occupants.size });
  });
  const settings = { size: 11, obstacles: 0, pits: 0 };
  const { violations } = await simulate(worldModule, {
    settings,
    bots: [{ bot: 'swarm' }],
    limit: '100ms',
  });
  expect(violations.map(({ invariant }) => invariant)).toEqual(['scattered']);
});
