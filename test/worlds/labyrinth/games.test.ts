import { expect, test } from 'vitest';
import { createActor, SimulatedClock } from 'xstate';
import { Random } from '../../../src/actors/random.js';
import { explorer, fighter } from '../../../src/bots/labyrinth/behaviours/index.js';
import { bot } from '../../../src/bots/labyrinth/client/bot.js';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { drawScene } from '../../../src/ui/scene.js';
import { boardOf, look } from '../../../src/worlds/labyrinth/rules/board.js';
import { generate } from '../../../src/worlds/labyrinth/rules/generator.js';
import { hasWon, join, perform } from '../../../src/worlds/labyrinth/rules/index.js';
import { knowledgeOf, learn } from '../../../src/worlds/labyrinth/rules/knowledge.js';
import { placed } from '../../../src/worlds/labyrinth/view/standings.js';
import { failures, onSockets, simulate } from '../../support/runs.js';

const settings = worldModule.world.settings.parse({});
const withBot = (name, program) => ({
  ...worldModule,
  bots: { ...worldModule.bots, [name]: program },
});
const drawn = (scene) =>
  drawScene(scene, { width: 56, height: 16 }, false)
    .map((line) => line.map(({ text }) => text).join(''))
    .join('\n');
const CORRIDOR = { name: 'corridor', text: 'win 1\n.GE' };

/** The rules and the bot alone: a server and a network would take several times as long. */
function escapes(random) {
  const maze = generate(settings, random);
  let { board } = join(boardOf(maze, settings), 1, random.pick(maze.starts));
  let known = knowledgeOf(settings);
  const input = { behaviour: explorer, random, known };
  const actor = createActor(bot, { input, clock: new SimulatedClock() }).start();
  const hear = (message) => {
    known = learn(known, message);
    actor.send({ type: message.type, known });
  };
  actor.on('send', ({ message }) => (known = learn(known, message)));
  hear({ type: 'goal', gold: maze.goal });
  hear({ type: 'startTurn' });
  for (let actions = 0; actions < 500 && !hasWon(board, 1); actions++) {
    hear({ type: 'silence' });
    hear(look(board, 1)[0]);
    const result = perform(board, board.players[0], known.pending, false);
    for (const { reply } of result.news) hear(reply);
    board = result.board;
  }
  return hasWon(board, 1);
}

test('the explorer alone wins 200 of 200 generated mazes', () => {
  const seeds = Array.from({ length: 200 }, (_, n) => n + 1);
  expect(seeds.filter((seed) => !escapes(new Random(seed)))).toEqual([]);
});

test.each([
  ['exploring', '...', { type: 'move', direction: 'E' }],
  ['fetchingGold', 'G..', { type: 'move', direction: 'W' }],
  ['fetchingGold', 'PGS', { type: 'pickUp' }],
  ['arming', 'S..', { type: 'move', direction: 'W' }],
  ['healing', '.H.', { type: 'pickUp' }],
  ['fighting', 'G.P', { type: 'attack', direction: 'E' }],
  ['leaving', 'E.P', { type: 'move', direction: 'W' }, 0],
  ['patrolling', '#.#', { type: 'endTurn' }],
])('a fighter is %s in the middle of %s', (task, row, action, gold = 1) => {
  const heard = [
    { type: 'goal', gold },
    { type: 'startTurn' },
    { type: 'lookReply', rows: ['###', row, '###'] },
  ];
  const known = heard.reduce(learn, knowledgeOf(settings));
  const input = { behaviour: fighter, random: new Random(1), known: knowledgeOf(settings) };
  const actor = createActor(bot, { input, clock: new SimulatedClock() }).start();
  const sent = [];
  actor.on('send', ({ message }) => sent.push(message));
  for (const type of ['startTurn', 'silence', 'lookReply']) actor.send({ type, known });
  expect(actor.getSnapshot().value).toEqual({ acting: task });
  expect(sent).toEqual([{ type: 'look' }, action]);
});

test('the bundled race has a winner, no bot is blamed, and it repeats by seed', async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => simulate(worldModule, 'labyrinth', { seed })),
  );
  expect(first).toMatchObject({ ok: true, digest: again.digest });
  expect(first.outcome.standings.map(({ status }) => status)).toEqual(['won', 'lost', 'lost']);
  expect(first.entries.filter(({ type }) => type === 'blame')).toEqual([]);
  expect(other.digest).not.toBe(first.digest);
});

test('the scene lights what the selected player has seen', async () => {
  const { reporter, outcome } = await simulate(worldModule, 'labyrinth');
  const walls = (selected) => drawn(reporter.scene(selected)).split('██').length;
  expect(drawn(reporter.scene(undefined))).toContain(`${outcome.winner} escaped!`);
  expect(walls('fighter-1')).toBeGreaterThan(10);
  expect(walls('fighter-1')).toBeLessThan(walls(undefined));
});

test('the invariants hold on a hostile network', async () => {
  expect(await failures(worldModule, 'labyrinth-match', 2)).toEqual([]);
  expect(await failures(worldModule, 'labyrinth-vault', 1)).toEqual([]);
});

test('the game goes on when players crash, come back and come late', async () => {
  const { ok, outcome } = await simulate(worldModule, {
    bots: [
      { bot: 'explorer', count: 2 },
      { bot: 'fighter', at: '1s' },
    ],
    faults: [
      { at: '500ms', crash: 'explorer-1' },
      { at: '2s', crash: 'explorer-2', for: '1s' },
    ],
  });
  expect(ok).toBe(true);
  expect(outcome.standings.filter(({ status }) => status === 'left')).toHaveLength(2);
  expect(outcome.winner).not.toBeNull();
});

test('a game runs on sockets', async () => {
  const map = { name: 'map', text: 'win 1\n.G.G\n.#E.' };
  const scenario = { settings: { map, think: '5ms' }, bots: [{ bot: 'explorer', count: 2 }] };
  expect(await onSockets(worldModule, scenario)).toMatchObject({
    ok: true,
    outcome: { winner: expect.stringMatching(/^explorer/) },
  });
});

test('an entrant is shown its view, and its answers are played', async () => {
  const seen = [];
  const answers = ['MOVE N', 'MOVE E', 'PICKUP', 'MOVE E'];
  const mine = worldModule.arena.harness(
    () => (observation) => answers[seen.push(observation) - 1],
  );
  const { outcome } = await simulate(withBot('mine', mine), {
    settings: { map: CORRIDOR },
    bots: [{ bot: 'mine' }],
  });
  expect(seen.map(({ failed }) => failed)).toEqual([false, true, false, false]);
  expect(seen[3]).toEqual({
    view: ['X###X', '#####', '#..E#', '#####', 'X###X'],
    position: [1, 0],
    goal: 1,
    gold: 1,
    hitPoints: 3,
    actionPoints: 4,
    gear: [],
    failed: false,
  });
  expect(['mine-1', 'absent'].map((name) => worldModule.arena.score(outcome, name))).toEqual([
    1, 2,
  ]);
});

test('an answer that is no action is an error', async () => {
  const mine = worldModule.arena.harness(() => () => 'LOOK');
  const { violations } = await simulate(withBot('mine', mine), { bots: [{ bot: 'mine' }] });
  expect(violations[0].detail).toContain(`it answered 'LOOK', and not "MOVE N"`);
});

test('the winner comes first, then the living by gold, the dead, and those who left', () => {
  const standings = [
    ['left', 0],
    ['lost', 1],
    ['dead', 0],
    ['lost', 5],
    ['won', 3],
    ['lost', 1],
  ].map(([status, gold]) => ({ member: `${status}${gold}`, status, gold }));
  expect(placed(standings).map(({ member, place }) => `${place} ${member}`)).toEqual([
    '1 won3',
    '2 lost5',
    '3 lost1',
    '3 lost1',
    '5 dead0',
    '6 left0',
  ]);
});

test('a person wins with keys that are typed ahead, and can shout', async () => {
  let controls;
  const person = {
    start(host, config) {
      controls = worldModule.player.start(host, config);
      host.clock.after(100, () => {
        controls.command('Here I come');
        ['up', 'right', 'space', 'right'].forEach(controls.press);
      });
    },
  };
  const { ok, outcome } = await simulate(withBot('person', person), {
    settings: { map: CORRIDOR },
    bots: [{ bot: 'person' }],
  });
  expect([ok, outcome.winner]).toEqual([true, 'person-1']);
  expect(drawn(controls.scene())).toMatch(/You won!.*Gold 1 of 1.*Here I come.*Wall/s);
});
