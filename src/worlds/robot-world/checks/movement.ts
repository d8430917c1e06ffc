import type { Check } from '../../checking/check.js';
import { Skip, type Script } from '../../checking/script.js';
import { ahead, HEADINGS, OPPOSITE, same, stepsBetween } from '../../engines/compass.js';
import { isFields, isList } from '../codec/json.js';
import type { Move } from '../codec/messages.js';
import { formatPoint } from '../settings/terrain.js';
import { demand } from './client.js';
import { confront, faceFree, seek } from './positioning.js';
import { inWorld, TestRobot, type Answer } from './robot.js';

/** A move that must end with this message, after one of these numbers of steps. */
function* expectMove(
  robot: TestRobot,
  move: Move,
  message: RegExp,
  ...taken: number[]
): Script<Answer> {
  const from = robot.state.position;
  const answer = yield* robot.verify(move);
  // A mine too far off to be seen may lie on any way.
  if (answer.data.message === 'Mine') throw new Skip('its robot met a mine');
  demand(message.test(answer.data.message ?? ''), `the message "${message.source}"`, answer);
  const steps = stepsBetween(from, robot.state.position);
  demand(
    taken.length === 0 || taken.includes(steps),
    `a stop after ${taken.join(' or ')} steps from ${formatPoint(from)}`,
    answer,
  );
  return answer;
}

export const movementChecks: Check[] = [
  ...(['left', 'right'] as const).map((side) =>
    inWorld(`turn/${side}`, `Four turns ${side} go once round, on the spot`, function* (context) {
      const robot = yield* TestRobot.launch(context);
      for (let turns = 0; turns < 4; turns++) {
        const answer = yield* robot.verify({ type: 'turn', side });
        demand(
          answer.data.message === 'Done' && answer.state.direction,
          '"Done", and a direction',
          answer,
        );
      }
    }),
  ),
  inWorld(
    'move/forward',
    'Forward goes that many steps the way the robot faces; north is +y',
    function* (context) {
      const robot = yield* TestRobot.launch(context);
      yield* faceFree(robot, 2);
      yield* expectMove(robot, { type: 'forward', steps: 2 }, /Done/, 2);
    },
  ),
  inWorld('move/back', 'Back goes the other way, without turning', function* (context) {
    const robot = yield* TestRobot.launch(context);
    yield* faceFree(robot, 2);
    yield* robot.face(OPPOSITE[robot.state.direction]);
    yield* expectMove(robot, { type: 'back', steps: 2 }, /Done/, 2);
  }),
  inWorld(
    'move/obstacle',
    'A robot stops before the obstacle that a look shows, with "Obstructed"',
    function* (context) {
      const robot = yield* TestRobot.launch(context);
      const { distance } = yield* seek(robot, 'OBSTACLE');
      yield* expectMove(
        robot,
        { type: 'forward', steps: distance + 1 },
        /Obstructed/,
        distance - 1,
      );
    },
  ),
  inWorld('move/robot', 'A robot stops before another, with "Obstructed"', function* (context) {
    const other = yield* TestRobot.launch(context);
    const robot = yield* TestRobot.launch(context);
    yield* confront(robot, other, 2);
    yield* expectMove(robot, { type: 'forward', steps: 3 }, /Obstructed/, 1);
  }),
  inWorld('move/pit', 'A robot that drives into a pit falls, and is dead', function* (context) {
    const robot = yield* TestRobot.launch(context);
    const { distance } = yield* seek(robot, 'PIT');
    yield* expectMove(robot, { type: 'forward', steps: distance + 3 }, /Fell/);
    yield* robot.expectGone();
  }),
  ...[
    {
      id: 'edge',
      rule: 'A move goes as far as the edge that a look shows, and says so',
      beyond: 2,
    },
    { id: 'huge', rule: 'A move of a billion steps ends at the edge, at once', beyond: 1e9 },
  ].map(({ id, rule, beyond }) =>
    inWorld(`move/${id}`, rule, function* (context) {
      const robot = yield* TestRobot.launch(context);
      const { direction, distance } = yield* seek(robot, 'EDGE');
      // The spec has no message for the edge, and servers count its distance from 0 or from 1.
      const message = new RegExp(`At the ${direction} edge|Obstructed`);
      yield* expectMove(
        robot,
        { type: 'forward', steps: distance + beyond },
        message,
        distance,
        distance - 1,
      );
    }),
  ),
  inWorld(
    'look/objects',
    'Each object has a direction, a type and a distance',
    function* (context) {
      const answer = yield* (yield* TestRobot.launch(context)).verify({ type: 'look' });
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
  inWorld(
    'look/visibility',
    'Nothing is seen beyond the visibility, nor a mine beyond a quarter of it',
    function* (context) {
      const robot = yield* TestRobot.launch(context);
      const { visibility } = robot.memory.terms;
      if (visibility === undefined) throw new Skip('the launch gave no visibility');
      const answer = yield* robot.give({ type: 'look' });
      const far = answer.data.objects?.some(
        ({ type, distance }) => distance > visibility / (type === 'MINE' ? 4 : 1),
      );
      demand(!far, `nothing beyond what a visibility of ${visibility} shows`, answer);
    },
  ),
  inWorld('look/robot', 'Robots in a line see each other, at their distance', function* (context) {
    const other = yield* TestRobot.launch(context);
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
  }),
  inWorld('look/hidden', 'An obstacle hides what is behind it', function* (context) {
    const robot = yield* TestRobot.launch(context);
    const obstacle = yield* seek(robot, 'OBSTACLE');
    const answer = yield* robot.give({ type: 'look' });
    const behind = answer.data.objects?.some(
      ({ direction, distance }) => direction === obstacle.direction && distance > obstacle.distance,
    );
    demand(!behind, `nothing beyond the obstacle to the ${obstacle.direction}`, answer);
  }),
];
