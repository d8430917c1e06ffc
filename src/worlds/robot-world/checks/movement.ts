import type { Check } from '../../checking/check.js';
import { Mismatch, Skip, type Script } from '../../checking/script.js';
import {
  ahead,
  HEADINGS,
  OPPOSITE,
  same,
  stepsBetween,
  type Heading,
} from '../../engines/compass.js';
import type { Move } from '../codec/messages.js';
import { formatPoint } from '../settings/terrain.js';
import { CAUSES } from './causes.js';
import { demand } from './client.js';
import { confront, faceFree, seek } from './positioning.js';
import { TestRobot, withRobot } from './robot.js';

interface Wording {
  readonly words: string;
  fits(message: string): boolean;
}

const saying = (word: string): Wording => ({
  words: `"${word}"`,
  fits: (message) => message === word,
});

/** The spec has no message for the edge, so any will do that tells no untruth. */
const atEdge = (side: Heading): Wording => ({
  words: `"At the ${side} edge", or other words for it`,
  fits: (message) =>
    !/^(Done|Fell|)$/.test(message) &&
    HEADINGS.every((way) => way === side || !message.includes(way)),
});

/** A move that must end with this message, after one of these numbers of steps. */
function* expectMove(robot: TestRobot, move: Move, message: Wording, ...taken: number[]): Script {
  const from = robot.state.position;
  const answer = yield* robot.verify(move);
  // A mine too far off to be seen may lie on any way.
  if (answer.data.message === 'Mine') throw new Skip('its robot met a mine');
  const steps = stepsBetween(from, robot.state.position);
  const isRight = message.fits(answer.data.message ?? '');
  const cause = (): string => {
    if (answer.data.message === 'Done') return `It drives on where it should say ${message.words}`;
    const isAllOrNothing = steps === 0 && isRight && move.steps > Math.max(...taken);
    return isAllOrNothing ? CAUSES.noStep : CAUSES.misplaced;
  };
  const expected = `a stop after ${taken.join(' or ')} steps from ${formatPoint(from)}`;
  demand(taken.length === 0 || taken.includes(steps), expected, answer, cause());
  demand(isRight, message.words, answer);
}

function* lookNoFurther(robot: TestRobot): Script {
  const { visibility = Infinity } = robot.memory.terms;
  const view = yield* robot.look();
  const far = view.objects.some(
    ({ type, distance }) => distance > visibility / (type === 'MINE' ? 4 : 1),
  );
  demand(!far, `nothing beyond what a visibility of ${visibility} shows`, view, CAUSES.far);
}

const forward = (steps: number): Move => ({ type: 'forward', steps });

/** A check of a move that would end this many steps beyond an edge. */
function toEdge(id: string, rule: string, beyond: number): Check {
  return withRobot(`move/${id}`, rule, function* (robot) {
    const { direction, distance } = yield* seek(robot, 'EDGE');
    // Servers count its distance from 0 or from 1.
    yield* expectMove(robot, forward(distance + beyond), atEdge(direction), distance, distance - 1);
  });
}

export const movementChecks: Check[] = [
  ...(['left', 'right'] as const).map((side) =>
    withRobot(`turn/${side}`, `Four turns ${side} go once round, on the spot`, function* (robot) {
      for (let turns = 0; turns < 4; turns++) {
        const answer = yield* robot.verify({ type: 'turn', side });
        const { data, state } = answer;
        demand(data.message === 'Done', '"Done"', answer, CAUSES.done);
        demand(state.direction, 'a direction', answer);
      }
    }),
  ),
  withRobot(
    'move/forward',
    'Forward goes that many steps the way the robot faces; north is +y',
    function* (robot) {
      yield* faceFree(robot, 2);
      yield* expectMove(robot, forward(2), saying('Done'), 2);
    },
  ),
  withRobot('move/back', 'Back goes the other way, without turning', function* (robot) {
    yield* faceFree(robot, 2);
    yield* robot.face(OPPOSITE[robot.state.direction]);
    yield* expectMove(robot, { type: 'back', steps: 2 }, saying('Done'), 2);
  }),
  withRobot(
    'move/obstacle',
    'A robot stops before the obstacle that a look shows, with "Obstructed"',
    function* (robot) {
      const { distance } = yield* seek(robot, 'OBSTACLE');
      if (distance < 1)
        throw new Mismatch('an obstacle at least 1 step away', 'one at 0', CAUSES.misplaced);
      yield* expectMove(robot, forward(distance + 1), saying('Obstructed'), distance - 1);
    },
  ),
  withRobot(
    'move/robot',
    'A robot stops before another, with "Obstructed"',
    function* (other, context) {
      const robot = yield* TestRobot.launch(context);
      yield* confront(robot, other, 2);
      yield* expectMove(robot, forward(3), saying('Obstructed'), 1);
    },
  ),
  withRobot('move/pit', 'A robot that drives into a pit falls, and is dead', function* (robot) {
    const { distance } = yield* seek(robot, 'PIT');
    yield* expectMove(robot, forward(distance + 3), saying('Fell'));
    yield* robot.expectGone();
  }),
  toEdge('edge', 'A move goes as far as the edge that a look shows, and says so', 2),
  {
    ...toEdge('huge', 'A move of a billion steps ends at the edge, at once', 1e9),
    disruptive: true,
  },
  withRobot(
    'look/visibility',
    'Nothing is seen beyond the visibility, nor a mine beyond a quarter of it',
    function* (robot) {
      if (robot.memory.terms.visibility === undefined)
        throw new Skip('the launch gave no visibility');
      yield* lookNoFurther(robot);
      // From the middle of a world, all its edges may be in sight.
      yield* faceFree(robot, 2);
      yield* robot.give(forward(2));
      if (robot.state.status !== 'DEAD') yield* lookNoFurther(robot);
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
        const answer = yield* seer.look();
        const robots = answer.objects.filter(({ type }) => type === 'ROBOT');
        const sees = robots.some(({ direction, distance }) =>
          same(ahead(seer.state.position, direction, distance), seen.state.position),
        );
        const cause = robots.length > 0 ? CAUSES.misplaced : 'A look leaves out robots';
        demand(sees, `a ROBOT at ${formatPoint(seen.state.position)}`, answer, cause);
      }
    },
  ),
  withRobot('look/hidden', 'An obstacle hides what is behind it', function* (robot) {
    const obstacle = yield* seek(robot, 'OBSTACLE');
    const answer = yield* robot.look();
    const behind = answer.objects.some(
      ({ direction, distance }) => direction === obstacle.direction && distance > obstacle.distance,
    );
    demand(!behind, `nothing beyond the obstacle to the ${obstacle.direction}`, answer);
  }),
];
