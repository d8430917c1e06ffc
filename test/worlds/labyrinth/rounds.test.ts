import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { knowledgeOf, learn } from '../../../src/worlds/labyrinth/rules/knowledge.js';
import { endingOf } from '../../../src/worlds/labyrinth/view/ending.js';
import { EMPTY_LOG, logged } from '../../../src/worlds/labyrinth/view/log.js';
import { simulate, withServer } from '../../support/runs.js';

const settings = worldModule.world.settings.parse({});
const [GOAL, START, CHANGE, WIN, LOSE] = ['goal', 'startTurn', 'change', 'win', 'lose'].map(
  (type) => ({ type, gold: 2 }),
);
const HIT = { type: 'hitMod', by: -1 };
const view = (rows) => ({ type: 'lookReply', rows: rows.split(' ') });

test.each([
  [[GOAL, START, { type: 'treasureMod', by: 2 }, WIN], 'won', 'You escaped with 2 gold in 1 turn.'],
  [[GOAL, CHANGE, LOSE], 'lost', 'Another player escaped first. You had 0 of 2 gold.'],
  // The server's hit points need not be those of the client's settings.
  [[GOAL, START, HIT, LOSE], 'lost', 'Another player killed you.'],
  [[GOAL, HIT, HIT, HIT, START, LOSE], 'lost', expect.stringContaining('escaped first')],
  [[GOAL, START, HIT, CHANGE, LOSE], 'lost', expect.stringContaining('escaped first')],
  [[LOSE], 'undecided', 'The server had no place for you in its game.'],
  [[GOAL, START], 'undecided', 'The connection ended before the game did.'],
])('ending %# says only what was heard', (heard, result, text) => {
  expect(endingOf(heard.reduce(learn, knowledgeOf(settings)), false)).toEqual({ result, text });
});

test.each([
  [[view('... ..P ...'), HIT], 'from the east'],
  [[view('.P. P.. ..P'), HIT], 'from the north or the west'],
  [[view('... ..P ...'), CHANGE, HIT], 'from a cell beside you'],
  [[CHANGE, HIT, view('... ... .P.')], 'from a cell beside you. That came from the south'],
])('hit %# says where it came from', (heard, source) => {
  let [known, log] = [knowledgeOf(settings), EMPTY_LOG];
  for (const event of heard) [known, log] = [learn(known, event), logged(log, event, known)];
  expect(log.lines.map(({ text }) => text).join('. ')).toBe(`You were hit for 1 ${source}`);
});

test.each([
  [[GOAL, START, LOSE], ['Another player escaped', 'you had 0 gold'], 'another player'],
  [[GOAL, START, HIT, LOSE], ['The end of the game was not seen from here', 'you died'], null],
])('a client’s report %# claims nothing about the others', (heard, summary, winner) => {
  const members = [{ name: 'you', bot: 'person' }];
  const reporter = worldModule.world.reporter({ settings, members });
  for (const message of heard) reporter.see({ type: 'heard', host: 'you', message });
  expect([reporter.summary(), reporter.outcome().winner]).toEqual([summary, winner]);
});

test('the server tells its host what happens by name, and a win has one figure', async () => {
  const { entries, reporter } = await simulate(worldModule, {
    settings: { map: { name: 'map', text: 'win 1\n..GE' }, hitChance: 1, hitPoints: 1 },
    bots: [
      { bot: 'fighter', settings: { name: 'Ada' } },
      { bot: 'explorer', name: 'you', at: '50ms' },
    ],
  });
  const texts = (wanted) => entries.filter(({ type }) => type === wanted);
  expect(texts('log').map(({ text }) => text)).toEqual([
    'Ada joined game 1',
    'you joined game 1',
    'Ada killed you',
    'you left game 1',
    'Ada took 1 gold, which makes 1 of 1',
    'Ada won game 1: escaped with 1 gold in 2 turns',
  ]);
  expect(texts('finish').map(({ verdict }) => verdict.text)).toEqual([
    'were killed',
    'escaped with 1 gold in 2 turns',
  ]);
  expect(reporter.summary()).toEqual(['fighter-1 escaped with 1 gold in 2 turns', 'you died']);
});

const gathering = (count) => ({
  settings: { lobby: '10s' },
  bots: [{ bot: 'explorer', count, every: '2s' }],
  net: 'ideal',
  limit: '11s',
});

test.each([
  [4, 6],
  [3, 10],
])('with a lobby, %i players who come 2 s apart start together at %i s', async (count, seconds) => {
  const { ok, entries } = await simulate(worldModule, gathering(count));
  const first = entries.find(({ message }) => message?.type === 'startTurn');
  expect([ok, Math.round(first.t / 1000)]).toEqual([true, seconds]);
});

test.each([0, 5000, 20_000])(
  'a server that waits %i ms in place of 10 s is caught',
  async (lobby) => {
    const server = withServer(worldModule, {
      start: (host, config) =>
        worldModule.world.server.start(host, {
          ...config,
          settings: { ...config.settings, lobby },
        }),
    });
    expect((await simulate(server, gathering(2))).violations).toMatchObject([
      { invariant: 'one-turn' },
    ]);
  },
);
