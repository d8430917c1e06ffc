import { readFileSync } from 'node:fs';
import { map, pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { enqueueActions } from 'xstate';
import { send } from '../../../src/actors/effects.js';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun } from '../../../src/lab/scenario/plan.js';
import { shrink } from '../../../src/lab/sweep/shrink.js';
import { playerWith } from '../../../src/worlds/labyrinth/rules/board.js';
import { PARTS, serverWith } from '../../../src/worlds/labyrinth/server/index.js';
import { checkInMemory } from '../../support/checks.js';
import { failedChecks, failures, load, simulate, withServer } from '../../support/runs.js';

const cellar = { name: 'cellar', text: readFileSync('sims/maps/cellar.txt', 'utf8') };
const settings = { map: cellar, hints: true, turnLimit: '5s' };

const planted = (parts) => withServer(worldModule, serverWith({ ...PARTS, ...parts }));
const inGame = (provided) => planted({ game: PARTS.game.provide(provided) });
const inSession = (provided) => planted({ session: PARTS.session.provide(provided) });
const inCodec = (change) =>
  planted({
    serverCodec: (dialect) => ({
      ...PARTS.serverCodec(dialect),
      ...change(PARTS.serverCodec(dialect)),
    }),
  });
const saying = (pattern, text) =>
  inCodec(({ encode }) => ({
    encode: (reply) => Buffer.from(String(encode(reply)).replace(pattern, text)),
  }));
const withSettings = (own) =>
  withServer(worldModule, {
    start: (host, config) =>
      worldModule.world.server.start(host, { ...config, settings: { ...config.settings, ...own } }),
  });

const blind = planted({
  look: (board, id) => PARTS.look({ ...board, players: [playerWith(board, id)] }, id),
});
const endless = inGame({ guards: { pointsSpent: () => false } });
const neverWins = inGame({ guards: { holderWon: () => false } });
const losesTurn = inGame({ guards: { holderLeft: () => false } });
const perRead = inCodec(({ decode }) => ({
  decode: pipe(
    map((read) => Buffer.from(`${String(read).split('\n')[0]}\n`)),
    decode,
  ),
}));

test('the sound server passes every check on 20 seeds', async () => {
  const skipped = new Set();
  for (let seed = 1; seed <= 20; seed++) {
    const dialect = seed % 2 ? 'original' : 'later';
    // Beyond the first seed, only the check that a seed changes most.
    const only = seed > 1 ? ['random/pair'] : [];
    const results = await checkInMemory(worldModule, {
      seed,
      only,
      settings: { ...settings, dialect },
    });
    expect(results.filter(({ status }) => status === 'failed')).toEqual([]);
    if (seed === 1) results.filter(({ reason }) => reason).forEach(({ id }) => skipped.add(id));
  }
  expect([...skipped]).toEqual([]);
});

test.each([
  ['loses the turn with its holder', 'leave/holder-reset', losesTurn],
  ['never ends a turn', 'turn/points', endless],
  ['gives a point too few', 'turn/gear', withSettings({ actionPoints: 5 })],
  ['has no turn limit', 'turn/time-limit', withSettings({ turnLimit: 1e9 })],
  ['lets nobody win', 'end/win', neverWins],
  ['tells no loser', 'end/win', saying('LOSE\n', '')],
  ['gives four hit points', 'death/lose', withSettings({ hitPoints: 4 })],
  ['never hits', 'attack/hit', withSettings({ hitChance: 0 })],
  ['forgets the sword', 'attack/sword', saying('HITMOD -2', 'HITMOD -1')],
  ['sees too far', 'look/shape', withSettings({ viewRadius: 3 })],
  ['shows corners', 'random/alone', saying(/X/g, '#')],
  ['hides other players', 'look/rival', blind],
  ['sends one hint', 'look/hints', saying(/RENDERHINT \d+\n(.*\n)[^]*/, 'RENDERHINT 1\n$1')],
  ['sends no CHANGE', 'change/move', saying('CHANGE\n', '')],
  ['sends no CHANGE at all', 'change/pickup', saying('CHANGE\n', '')],
  ['gives a GOAL that is no number', 'join/goal', saying('GOAL 2', 'GOAL two')],
  ['greets before its GOAL', 'join/goal', saying('GOAL', 'MESSAGE Hi\nGOAL')],
  ['ignores shouts', 'shout/heard', inSession({ actions: { shout: () => undefined } })],
  [
    'ignores moves out of turn',
    'out-of-turn/move',
    inSession({ actions: { refuse: () => undefined } }),
  ],
  ['keeps gold a secret', 'pickup/gold', saying(/TREASUREMOD.*\n/, '')],
  ['takes each read for one command', 'framing/merged', perRead],
])('a server that %s fails %s', async (_, id, server) => {
  expect(await failedChecks(server, { only: [id], settings })).toMatchObject([{ id }]);
});

test.each([
  ['writes leading zeros', 'attack/hit', saying(/(GOAL |HITMOD -)/, (start) => `${start}0`)],
  ['sends HITMOD 0', 'attack/armour', saying('ENDTURN\n', 'HITMOD 0\nENDTURN\n')],
])('a server that %s passes %s', async (_, id, server) => {
  const results = await checkInMemory(server, { only: [id], settings });
  expect(results).toMatchObject([{ id, status: 'passed' }]);
});

const BRAWL = {
  settings: { map: cellar },
  bots: [{ bot: 'fighter', count: 3, every: '10ms' }],
  faults: [{ at: '50ms', crash: 'fighter-1' }],
  limit: '20s',
};

test.each([
  ['one-turn', endless],
  ['one-turn', losesTurn],
  ['one-response', inSession({ actions: { greet: () => undefined } })],
  ['true-view', blind],
  ['right-ending', neverWins],
  ['goal-first', inSession({ actions: { sayGoal: send({ type: 'change' }) } })],
  ['gold-conserved', saying(/TREASUREMOD .*/, 'TREASUREMOD 2')],
  ['fair-combat', saying(/HITMOD .*/, 'HITMOD -3')],
  ['change-told', saying('CHANGE\n', '')],
  ['change-told', saying('CHANGE\n', 'CHANGE\nCHANGE\n')],
  ['shouts-heard', saying('CHANGE\n', 'CHANGE\nMESSAGE Hm\n')],
])('a planted bug breaks %s', async (invariant, server) => {
  const { violations } = await simulate(server, BRAWL);
  expect(violations.map((violation) => violation.invariant)).toEqual([invariant]);
});

test('a bug that needs a split read shows only on a bad network, and shrinks', async () => {
  const race = { settings: { map: cellar }, bots: [{ bot: 'explorer', count: 2 }], limit: '30s' };
  expect(await failures(perRead, race, 2, { net: 'lan' })).toEqual([]);
  const [{ seed, invariant }] = await failures(perRead, race, 3);
  expect(invariant).toBe('commands-intact');
  const shrunk = await shrink(await load(perRead, race, { net: 'hostile' }), seed, invariant);
  expect(shrunk.faults).toBeLessThanOrEqual(3);
});

const actsOutOfTurn = inSession({
  actions: {
    refuse: enqueueActions(({ context: { id }, event, enqueue }, rule) => {
      if (event.type === 'move') return enqueue.emit({ type: 'act', id, action: event });
      enqueue.emit({ type: 'send', message: { type: 'fail', text: rule } });
      enqueue.emit({ type: 'blame', rule });
    }),
  },
});

test.each([
  ['lets a player act out of turn', /one-(turn|response)|change-told/, actsOutOfTurn],
  [
    'hits one time in four',
    /fair-combat/,
    withSettings({ hitChance: 0.25 }),
    { hitChance: 0.75, hitPoints: 40 },
  ],
  [
    'names no broken rule',
    /rule-named/,
    inSession({ actions: { refuse: send({ type: 'fail', text: 'No' }) } }),
  ],
  ['lets too many in', /free-start/, withSettings({ maxConnections: 256 }), { maxConnections: 1 }],
  ['ends turns late', /one-turn/, inGame({ delays: { turnLimit: 9000 } })],
  ['lets the dead stay for ever', /right-close/, inSession({ delays: { linger: 1e9 } })],
  ['passes no shout on', /shouts-heard/, inSession({ actions: { shout: () => undefined } })],
])('the stress scenario catches a server that %s', async (_, invariant, server, settings) => {
  const loaded = await load(server, 'labyrinth-stress', { settings });
  let violation;
  for (let seed = 1; seed <= 10 && !violation; seed++) {
    // A missing response may first show as the shout that overtook it.
    const { violations } = new Simulation(planRun(loaded, seed)).finish();
    violation = violations.find((each) => invariant.test(each.invariant));
  }
  expect(violation?.invariant).toMatch(invariant);
});
