import { insist, type Script } from '../../checking/script.js';
import { DIRECTIONS } from '../codec.js';
import { cellAt, tileHere } from '../rules/knowledge.js';
import { EXIT, FLOOR, step } from '../rules/maze.js';
import { isFree } from '../rules/routes.js';
import { show, type Kind, type TestClient } from './client.js';
import { check } from './openings.js';
import { expectShape } from './views.js';
import { isSafe } from './walks.js';

const ACTIONS = 25;

/** A random action, and the responses that the player's view allows. */
function pick(client: TestClient): [string, ...Kind[]] {
  const { known } = client;
  const { random } = client.context;
  const direction = random.pick(DIRECTIONS);
  const cell = cellAt(known, step(known.at, direction));
  const bare = [FLOOR, EXIT].includes(tileHere(known));
  if (random.chance(0.1) || !cell) return ['ENDTURN', 'endOfTurn'];
  if (random.chance(0.15) && !cell.rival) return [`ATTACK ${direction}`, 'fail'];
  if (random.chance(0.2) && bare) return ['PICKUP', 'fail'];
  if (!isFree(cell)) return [`MOVE ${direction}`, 'fail'];
  return isSafe(client)(cell) ? [`MOVE ${direction}`, 'succeed'] : ['ENDTURN', 'endOfTurn'];
}

function* actAtRandom(client: TestClient): Script {
  yield* client.takeTurn();
  yield* client.look();
  client.news = [];
  const [line, ...kinds] = pick(client);
  yield* client.act(line, ...kinds);
  expectShape(client);
  const responses = client.heard('succeed', 'fail', 'helloReply');
  insist(responses.length === Number(line !== 'ENDTURN'), 'one response', show(...responses));
  yield* client.expectNews(['hitMod', 'treasureMod', 'win', 'lose']);
}

export const randomChecks = [1, 2].map((players) =>
  check(
    `random/${players === 1 ? 'alone' : 'pair'}`,
    'Each of some random commands gets the one response that the view calls for',
    function* (first) {
      const all = players === 1 ? [first] : [first, yield* first.meetRival()];
      for (let n = 0; n < ACTIONS; n++) yield* actAtRandom(first.context.random.pick(all));
    },
  ),
);
