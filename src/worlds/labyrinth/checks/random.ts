import type { Check, Script } from '../../checking/check.js';
import { DIRECTIONS, EXIT, FLOOR, step } from '../rules/maze.js';
import { isFree } from '../rules/routes.js';
import type { Settings } from '../settings.js';
import { show, Visitor, type Kind } from './client.js';
import { check, insist } from './exclusive.js';
import { expectShape } from './views.js';
import { isSafe } from './walks.js';

const ACTIONS = 25;

/** A random action, and the responses that the player's view allows. */
function pick(visitor: Visitor): [string, ...Kind[]] {
  const { memory } = visitor;
  const { random } = visitor.visit;
  const direction = random.pick(DIRECTIONS);
  const cell = memory.cellAt(step(memory.at, direction));
  const bare = [FLOOR, EXIT].includes(memory.here);
  if (random.chance(0.1) || !cell) return ['ENDTURN', 'endOfTurn'];
  if (random.chance(0.15) && !cell.rival) return [`ATTACK ${direction}`, 'fail'];
  if (random.chance(0.2) && bare) return ['PICKUP', 'fail'];
  if (!isFree(cell)) return [`MOVE ${direction}`, 'fail'];
  return isSafe(visitor)(cell) ? [`MOVE ${direction}`, 'succeed'] : ['ENDTURN', 'endOfTurn'];
}

function* ramble(visitor: Visitor): Script {
  yield* visitor.takeTurn();
  yield* visitor.look();
  visitor.news = [];
  const [line, ...kinds] = pick(visitor);
  yield* visitor.act(line, ...kinds);
  expectShape(visitor);
  const responses = visitor.heard('succeed', 'fail', 'helloReply');
  insist(responses.length === Number(line !== 'ENDTURN'), 'one response', show(...responses));
  visitor.expectNews(['hitMod', 'treasureMod', 'win', 'lose']);
}

export const rambles: Check<Settings>[] = [1, 2].map((players) =>
  check(
    `random/${players === 1 ? 'alone' : 'pair'}`,
    'Each of some random commands gets the one response that the view calls for',
    function* (visit) {
      const first = yield* Visitor.first(visit);
      const all = players === 1 ? [first] : [first, yield* first.meetRival()];
      for (let n = 0; n < ACTIONS; n++) yield* ramble(visit.random.pick(all));
    },
  ),
);
