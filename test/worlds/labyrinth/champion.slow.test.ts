import { expect, test } from 'vitest';
import { createActor } from 'xstate';
import walker from '../../../examples/entrants/labyrinth.js';
import { Random } from '../../../src/actors/random.js';
import { champion } from '../../../src/bots/labyrinth/behaviours/champion/index.js';
import { worldModule } from '../../../src/bots/labyrinth/index.js';
import { entrantOf } from '../../../src/lab/arena/entrants.js';
import { planMatch, play } from '../../../src/lab/arena/tournament.js';
import { textOf } from '../../../src/worlds/labyrinth/codec.js';
import { knowledgeOf, learn } from '../../../src/worlds/labyrinth/rules/knowledge.js';
import { load } from '../../support/runs.js';

const fresh = { ...knowledgeOf(worldModule.world.settings.parse({})), goal: 2, actionPoints: 5 };
const ARMED = { gear: ['A'] };

/** The champion in the middle of one corridor. */
function mind() {
  const actor = createActor(champion, { input: { known: fresh, random: new Random(1) } }).start();
  let answer;
  actor.on('answer', ({ action }) => (answer = textOf(action)));
  return (row, own) => {
    const rows = ['X###X', '#####', row, '#####', 'X###X'];
    const known = learn({ ...fresh, ...own }, { type: 'lookReply', rows });
    actor.send({ type: 'question', known });
    return [JSON.stringify(actor.getSnapshot().value).match(/\w+/g).at(-1), answer];
  };
}

test.each([
  ['##...', {}, 'exploring', 'MOVE E'],
  ['#G...', {}, 'fetchingGold', 'MOVE W'],
  ['A..G#', {}, 'arming', 'MOVE W'],
  ['#.H.#', {}, 'healing', 'PICKUP'],
  ['#L...', {}, 'exploring', 'MOVE E'],
  ['#G.P#', {}, 'fetchingGold', 'MOVE W'],
  ['#G.P#', { actionPoints: 1 }, 'attacking', 'ATTACK E'],
  ['#G..P', ARMED, 'attacking', 'MOVE E'],
  ['#E...', ARMED, 'exploring', 'MOVE E'],
  ['#E.P#', { ...ARMED, gold: 2 }, 'escaping', 'MOVE W'],
  ['##.##', {}, 'patrolling', 'ENDTURN'],
])('in %s with %j the champion is %s', (row, own, state, action) => {
  expect(mind()(row, own)).toEqual([state, action]);
});

test('once it is armed and has met a rival it holds the exit, but not for ever', () => {
  const ask = mind();
  ask('#...P', {});
  expect(ask('#E...', ARMED)).toEqual(['goingToExit', 'MOVE W']);
  expect(ask('##E.P', ARMED)).toEqual(['blockingExit', 'ENDTURN']);
  expect(ask('##EP.', ARMED)).toEqual(['attacking', 'ATTACK E']);
  const states = Array.from({ length: 30 }, () => ask('##E..', ARMED)[0]);
  expect(states.slice(-2)).toEqual(['blockingExit', 'exploring']);
});

test.each([
  ['champion', 'explorer', 2],
  ['champion', 'walker', 2],
  ['walker', 'random', 2],
])('the %s wins most matches against the %s', async (name, rival, seeds) => {
  const loaded = await load(worldModule, worldModule.arena.scenario);
  const entrants = [entrantOf(worldModule, 'walker', walker)];
  let wins = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    for (const seats of [
      [name, rival],
      [rival, name],
    ]) {
      const match = { seed, seats };
      const { scores, violation, forfeits } = await play(planMatch(loaded, entrants, match), match);
      expect([violation, forfeits.size]).toEqual([undefined, 0]);
      wins += Number(scores[seats.indexOf(name)] < scores[seats.indexOf(rival)]);
    }
  }
  expect(wins).toBeGreaterThan(seeds);
});
