import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { Simulation } from '../../../src/lab/run/simulation.js';
import { planRun, runInfoOf } from '../../../src/lab/scenario/plan.js';
import { load } from '../../support/runs.js';

const { world } = worldModule;

function judged(runInfo, entries) {
  const violations = [];
  const checker = world.invariants(
    runInfo,
    (id, detail) => violations.push(`${id}: ${detail}`),
    () => undefined,
  );
  for (const entry of entries) checker.see(entry);
  checker.end(entries.at(-1).t);
  return violations;
}

test('stormy runs hold without notes, and from the clients’ ends alone', async () => {
  const loaded = await load(worldModule, 'labyrinth-stress');
  for (let seed = 1; seed <= 3; seed++) {
    const plan = planRun(loaded, seed);
    const simulation = new Simulation(plan);
    const entries = [];
    simulation.run.entry$.subscribe((entry) => entries.push(entry));
    expect(simulation.finish().violations).toEqual([]);
    const bare = entries.filter(({ type }) => !['note', 'finish', 'heard'].includes(type));
    const ends = [
      bare,
      bare.filter(({ host }) => host === 'server'),
      bare.filter(({ host }) => host !== 'server'),
    ];
    expect(ends.flatMap((part) => judged(runInfoOf(plan, false), part))).toEqual([]);
  }
});

test.each([
  ['its goal', /GOAL \d/, 'GOAL 9'],
  ['a move', 'SUCCEED', 'FAIL Wall'],
  ['its name', 'HELLO herald', 'HELLO harold'],
])('a herald that has misread %s gives itself away', async (_, pattern, text) => {
  const plan = planRun(await load(worldModule, { bots: [{ bot: 'herald' }], limit: '2s' }), 1);
  const simulation = new Simulation(plan);
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  expect(simulation.finish().violations).toEqual([]);
  const changed = entries.map((entry) =>
    entry.type === 'read' && entry.host !== 'server'
      ? { ...entry, bytes: Buffer.from(String(entry.bytes).replace(pattern, text)) }
      : entry,
  );
  expect(judged(runInfoOf(plan, false), changed).join()).toMatch(/^sound-client: \S+ shouted/);
});

/**
 * Judges somebody else's server. `a>` is what it reads from a, `a<` what it sends to a, and `|` ends
 * a line. A number lets so many milliseconds pass.
 */
function dialogue(steps, { end = 'server', bot = 'rude' } = {}) {
  const entries = [];
  let t = 0;
  for (const step of [...steps, 5000]) {
    if (typeof step === 'number') t += step;
    else {
      const [name, way] = step;
      const dialled = end === 'client';
      const at = {
        t,
        link: name,
        host: dialled ? name : 'server',
        peer: dialled ? 'server' : name,
      };
      if (!entries.some(({ link }) => link === name))
        entries.push({ ...at, type: 'open', dialled });
      const bytes = Buffer.from(`${step.slice(2).replaceAll('|', '\n')}\n`);
      entries.push({ ...at, type: (way === '>') === dialled ? 'sent' : 'read', bytes });
    }
  }
  const settings = world.settings.parse({ viewRadius: 1, actionPoints: 3 });
  const members = ['a', 'b'].map((name) => ({ name, bot, settings }));
  const runInfo = { settings, members, net: { latency: 0, jitter: 0 }, calmMs: 0, real: false };
  return judged(runInfo, [...entries, { t, host: 'server', type: 'log' }]).join();
}

const START = 'a<GOAL 1|STARTTURN';
const look = (row, who = 'a') => [`${who}>LOOK`, `${who}<LOOKREPLY|###|${row}|###`];
const DUEL = [START, 'a>HELLO Player 2', 'a<HELLO Player 2', 'b<GOAL 1', ...look('#.P')];

test.each([
  ['one-response', 'a step into a wall that was seen', [...look('#..'), 'a>MOVE N', 'a<SUCCEED']],
  ['one-response', 'a refused step onto floor', [...look('#..'), 'a>MOVE E', 'a<FAIL'], 'server'],
  [
    'one-response',
    'a refused pick-up of gold',
    [...look('#.G'), 'a>MOVE E|PICKUP', 'a<SUCCEED|FAIL'],
  ],
  ['one-response', 'no response', ['a>LOOK']],
  [
    'true-view',
    'a view that forgets a step',
    [...look('#.G'), 'a>MOVE E', 'a<SUCCEED', ...look('#.G')],
  ],
  ['true-view', 'floor where a step failed', ['a>MOVE E', 'a<FAIL', ...look('#..')], 'server'],
  ['true-view', 'a hint about oneself', [...look('#.G'), 'a<RENDERHINT 2|0 0 player 3|1 0 gold 1']],
  [
    'gold-conserved',
    'gold that is not counted',
    [...look('#.G'), 'a>MOVE E|PICKUP', 'a<SUCCEED|SUCCEED'],
  ],
  ['one-turn', 'a turn that outlasts an attack on a wall', ['a>ATTACK N', 'a<FAIL']],
  ['one-turn', 'a turn that ends early', ['a<ENDTURN']],
  ['right-ending', 'a win without gold', [...look('#.E'), 'a>MOVE E', 'a<SUCCEED|WIN']],
])('without notes, %s is broken by %s', (invariant, _, steps, only) => {
  for (const end of only ? [only] : ['server', 'client']) {
    expect(dialogue([START, ...steps], { end })).toMatch(new RegExp(`^${invariant}`));
  }
});

test.each([
  ['one-turn', 'a step out of turn', ['b>MOVE E', 'b<SUCCEED']],
  ['true-view', 'a rival who is seen one way only', look('...', 'b')],
  ['fair-combat', 'a bare hand that takes two', ['a>ATTACK E', 'a<SUCCEED|ENDTURN', 'b<HITMOD -2']],
  ['unique-name', 'two of one name', ['b>SHOUT Oi', 'a<MESSAGE Player 2: Oi']],
])('between two players, %s is broken by %s', (invariant, _, steps) => {
  expect(dialogue([...DUEL, ...steps])).toMatch(new RegExp(`^${invariant}`));
});

test.each([
  ['tells the others first', ['a>ATTACK E', 'b<HITMOD -1|STARTTURN', 'a<SUCCESS|ENDTURN']],
  ['takes its time', ['a>ENDTURN', 500, 'a<ENDTURN', 500, 'b<STARTTURN']],
  ['ignores junk', ['a>DANCE', 5000, 'a>DANCE|MOVE N', 'a<FAIL']],
  [
    'charges for a refused step',
    ['a>MOVE N|MOVE N|MOVE N', 'a<FAIL|FAIL|FAIL|ENDTURN', 'b<STARTTURN'],
  ],
  ['chats, and keeps shouts to itself', ['a>SHOUT Oi', 'a<MESSAGE Welcome|AP 3|CHANGE']],
])('a server is sound that %s', (_, steps) => {
  expect(dialogue([...DUEL, ...steps])).toBe('');
});

test.each([
  ['a<GOAL 1', 'a>LOOK'],
  ['a<GOAL 1|CHANGE', 'a>MOVE N'],
  [START, 'a>ENDTURN|PICKUP'],
  [START, 'a>SHOUT Oi|HELLO Dave'],
  [START, 'a>MOVE up'],
])('a client that is sent %j may not send %j', (...steps) => {
  for (const end of ['server', 'client'])
    expect(dialogue(steps, { end, bot: 'theirs' })).toMatch(/^sound-client/);
});

test.each([
  ['makes-headway', [1000, 'a<CHANGE']],
  ['makes-headway', [...look('#..'), 1000, 'a<CHANGE']],
  ['sound-client', [...look('#..'), 'a>MOVE W']],
  ['sound-client', [...look('#..'), 'a>ENDTURN']],
])('an explorer breaks %s by %j', (invariant, steps) => {
  expect(dialogue([START, ...steps], { end: 'client', bot: 'explorer' })).toMatch(invariant);
});
