import type { Check } from '../../checking/check.js';
import { Skip, type Script } from '../../checking/script.js';
import { ahead, HEADINGS, OPPOSITE, same, stepsBetween } from '../../engines/compass.js';
import { isFields, isList } from '../codec/json.js';
import type { Move } from '../codec/messages.js';
import { formatPoint } from '../settings/terrain.js';
import { demand } from './client.js';
import { confront, faceFree, seek } from './positioning.js';
import { TestRobot, withRobot } from './robot.js';

/** A move that must end with this message, after one of these numbers of steps. */
function* expectMove(robot: TestRobot, move: Move, message: RegExp, ...taken: number[]): Script {
  const from = robot.state.position;
  const answer = yield* robot.verify(move);
  // A mine too far off to be seen may lie on any way.
  if (answer.data.message === 'Mine') throw new Skip('its robot met a mine');
  demand(message.test(answer.data.message ?? ''), `the message "${message.source}"`, answer);
  const steps = stepsBetween(from, robot.state.position);
  const expected = `a stop after ${taken.join(' or ')} steps from ${formatPoint(from)}`;
  demand(taken.length === 0 || taken.includes(steps), expected, answer);
}

const forward = (steps: number): Move => ({ type: 'forward', steps });

/** A check of a move that would end this many steps beyond an edge. */
function toEdge(id: string, rule: string, beyond: number): Check {
  return withRobot(`move/${id}`, rule, function* (robot) {
    const { direction, distance } = yield* seek(robot, 'EDGE');
    // The spec has no message for the edge, and servers count its distance from 0 or from 1.
    const message = new RegExp(`At the ${direction} edge|Obstructed`);
    yield* expectMove(robot, forward(distance + beyond), message, distance, distance - 1);
  });
}

export const movementChecks: Check[] = [
  ...(['left', 'right'] as const).map((side) =>
    withRobot(`turn/${side}`, `Four turns ${side} go once round, on the spot`, function* (robot) {
      for (let turns = 0; turns < 4; turns++) {
        const answer = yield* robot.verify({ type: 'turn', side });
        const { data, state } = answer;
        demand(data.message === 'Done' && state.direction, '"Done", and a direction', answer);
      }
    }),
  ),
  withRobot(
    'move/forward',
    'Forward goes that many steps the way the robot faces; north is +y',
    function* (robot) {
      yield* faceFree(robot, 2);
      yield* expectMove(robot, forward(2), /Done/, 2);
    },
  ),
  withRobot('move/back', 'Back goes the other way, without turning', function* (robot) {
    yield* faceFree(robot, 2);
    yield* robot.face(OPPOSITE[robot.state.direction]);
    yield* expectMove(robot, { type: 'back', steps: 2 }, /Done/, 2);
  }),
  withRobot(
    'move/obstacle',
    'A robot stops before the obstacle that a look shows, with "Obstructed"',
    function* (robot) {
      const { distance } = yield* seek(robot, 'OBSTACLE');
      yield* expectMove(robot, forward(distance + 1), /Obstructed/, distance - 1);
    },
  ),
  withRobot(
    'move/robot',
    'A robot stops before another, with "Obstructed"',
    function* (other, context) {
      const robot = yield* TestRobot.launch(context);
      yield* confront(robot, other, 2);
      yield* expectMove(robot, forward(3), /Obstructed/, 1);
    },
  ),
  withRobot('move/pit', 'A robot that drives into a pit falls, and is dead', function* (robot) {
    const { distance } = yield* seek(robot, 'PIT');
    yield* expectMove(robot, forward(distance + 3), /Fell/);
    yield* robot.expectGone();
  }),
  toEdge('edge', 'A move goes as far as the edge that a look shows, and says so', 2),
  toEdge('huge', 'A move of a billion steps ends at the edge, at once', 1e9),
  withRobot(
    'look/objects',
    'Each object has a direction, a type and a distance',
    function* (robot) {
      const answer = yield* robot.verify({ type: 'look' });
      const { data } = answer.json;
      const objects = isFields(data) ? data.objects : undefined;
      const isSound = (seen: unknown): boolean =>
        isFields(seen) &&
        HEADINGS.some((way) => way === seen.direction) &&
        typeof seen.type === 'string' &&
        Number.isInteger(seen.distance) &&
        Number(seen.distance) >= 0;
      demand(
        isList(objects) && objects.every(isSound),
        'objects with a direction, a type and a whole distance',
        answer,
      );
    },
  ),
  withRobot(
    'look/visibility',
    'Nothing is seen beyond the visibility, nor a mine beyond a quarter of it',
    function* (robot) {
      const { visibility } = robot.memory.terms;
      if (visibility === undefined) throw new Skip('the launch gave no visibility');
      const answer = yield* robot.give({ type: 'look' });
      const far = answer.data.objects?.some(
        ({ type, distance }) => distance > visibility / (type === 'MINE' ? 4 : 1),
      );
      demand(!far, `nothing beyond what a visibility of ${visibility} shows`, answer);
    },
  ),
  withRobot(
    'look/robot',
    'Robots in a line see each other, at their distance',
    function* (other, context) {
      const robot = yield* TestRobot.launch(context);
      yield* confront(robot, other, 2);
      for (const [seer, seen] of [
        [robot, other],
        [other, robot],
      ] as const) {
        const answer = yield* seer.give({ type: 'look' });
        const sees = answer.data.objects?.some(
          ({ type, direction, distance }) =>
            type === 'ROBOT' &&
            same(ahead(seer.state.position, direction, distance), seen.state.position),
        );
        demand(sees, `a ROBOT at ${formatPoint(seen.state.position)}`, answer);
      }
    },
  ),
  withRobot('look/hidden', 'An obstacle hides what is behind it', function* (robot) {
    const obstacle = yield* seek(robot, 'OBSTACLE');
    const answer = yield* robot.give({ type: 'look' });
    const behind = answer.data.objects?.some(
      ({ direction, distance }) => direction === obstacle.direction && distance > obstacle.distance,
    );
    demand(!behind, `nothing beyond the obstacle to the ${obstacle.direction}`, answer);
  }),
];
