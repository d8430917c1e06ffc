import type { CheckContext } from '../../checking/check.js';
import { Skip, type Script } from '../../checking/script.js';
import { ahead, HEADINGS, OPPOSITE, same, type Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Kit, Sighting, Thing } from '../codec/messages.js';
import { mineSight } from '../rules/index.js';
import { chartedAt } from '../view/chart.js';
import { isOpen } from '../view/memory.js';
import { TestRobot } from './robot.js';
import { follow, routeTo } from './route.js';

// A check cannot arrange a stranger's world, so it drives its robots to where it needs them.

const MAX_ACTIONS = 120;

/** Drives toward a goal, looking before each action, until `found` finds something. */
function* drive<T>(
  robot: TestRobot,
  isGoal: (cell: Point) => boolean,
  found: () => T | undefined,
  what: string,
): Script<T> {
  const stride = Math.max(1, mineSight(robot.memory.chart.visibility));
  for (let actions = 0; actions < MAX_ACTIONS && robot.state.status !== 'DEAD'; actions++) {
    yield* robot.look();
    const result = found();
    if (result !== undefined) return result;
    const route = routeTo(robot.state, (cell) => isOpen(robot.memory, cell), isGoal);
    const action = follow(robot.state, route ?? [], stride);
    if (!action) break;
    yield* robot.give(action);
  }
  throw new Skip(`its robot found no ${what}`);
}

export function* travel(robot: TestRobot, isGoal: (cell: Point) => boolean, what: string): Script {
  yield* drive(robot, isGoal, () => isGoal(robot.state.position) || undefined, what);
}

/** How many steps the last look showed to be free, up to `most`. */
export function freeSteps({ memory, state }: TestRobot, heading: Heading, most: number): number {
  const line = memory.objects.filter(({ direction }) => direction === heading);
  // One short of an edge too, in case the server counts it from 1.
  const free = Math.min(most, memory.chart.visibility, ...line.map(({ distance }) => distance - 1));
  let steps = 0;
  while (steps < free && isOpen(memory, ahead(state.position, heading, steps + 1))) steps++;
  return steps;
}

function explore<T>(robot: TestRobot, found: () => T | undefined, what: string): Script<T> {
  return drive(robot, (cell) => !chartedAt(robot.memory.chart, cell), found, what);
}

/** Faces the nearest thing in some line, where that is of this type. */
export function* seek(robot: TestRobot, type: Thing): Script<Sighting> {
  const isNearest = (seen: Sighting): boolean =>
    !robot.memory.objects.some(
      ({ direction, type, distance }) =>
        direction === seen.direction &&
        type !== 'EDGE' &&
        type !== seen.type &&
        distance <= seen.distance,
    );
  const find = (): Sighting | undefined =>
    robot.memory.objects
      .toSorted((a, b) => a.distance - b.distance)
      .find((seen) => seen.type === type && isNearest(seen));
  const seen = yield* explore(robot, find, type.toLowerCase());
  yield* robot.face(seen.direction);
  return seen;
}

/** Faces a line with this many free steps. */
export function* faceFree(robot: TestRobot, steps: number): Script {
  const find = (): Heading | undefined =>
    [robot.state.direction, ...HEADINGS].find(
      (heading) => freeSteps(robot, heading, steps) === steps,
    );
  yield* robot.face(yield* explore(robot, find, `${steps} free steps in a line`));
}

/** Faces another robot from this far away, with nothing between them. */
export function* confront(robot: TestRobot, other: TestRobot, distance: number): Script {
  yield* other.look();
  const sides = HEADINGS.filter((heading) => freeSteps(other, heading, distance) === distance);
  const sideAt = (cell: Point): Heading | undefined =>
    sides.find((side) => same(cell, ahead(other.state.position, side, distance)));
  const what = `place ${distance} steps from another`;
  if (sides.length === 0) throw new Skip(`its robot found no ${what}`);
  const side = yield* drive(
    robot,
    (cell) => Boolean(sideAt(cell)),
    () => sideAt(robot.state.position),
    what,
  );
  yield* robot.face(OPPOSITE[side]);
}

/** A shooter that faces a victim, each on a connection of its own. */
export function* duel(
  context: CheckContext,
  {
    shots = 3,
    distance = 1,
    victim: kit = {},
  }: { shots?: number; distance?: number; victim?: Partial<Kit> } = {},
): Script<{ shooter: TestRobot; victim: TestRobot }> {
  const victim = yield* TestRobot.fitted(context, kit);
  yield* faceFree(victim, distance);
  const shooter = yield* TestRobot.fitted(context, { shots });
  yield* confront(shooter, victim, distance);
  return { shooter, victim };
}
