import type { Settings } from '../settings.js';
import { distance, equal, isAmong, isNear, left, plus, right, STEPS, type Vector } from './grid.js';
import { mayBeObstacle, type Guess, type RouteModel } from './route-model.js';
import { MOVE, TURN_LEFT, TURN_RIGHT } from './spec.js';

// The spec allows any route. This is what the world's page promises of the bundled pilots.

/** Farther out, `forecast` promises only to come nearer. */
const HORIZON = 16;

/** The commands that this pilot may give next. */
export function commandsOf(pilot: Settings['pilot'], { position, guesses }: RouteModel): string[] {
  const [guess] = guesses;
  if (!position || !guess) return [TURN_LEFT, TURN_RIGHT];
  const { heading, obstacles } = guess;
  if (guesses.length > 1)
    return isAmong(obstacles, plus(position, heading)) ? [TURN_LEFT, TURN_RIGHT] : [MOVE];
  const ways = WAYS[pilot](position, guess);
  const mayTurn = (turn: typeof left): boolean =>
    isAmong(ways, turn(heading)) || isAmong(ways, turn(turn(heading)));
  return [
    ...(isAmong(ways, heading) ? [MOVE] : []),
    ...(mayTurn(left) ? [TURN_LEFT] : []),
    ...(mayTurn(right) ? [TURN_RIGHT] : []),
  ];
}

const WAYS: Record<Settings['pilot'], (at: Vector, guess: Guess) => Vector[]> = {
  forecast: (at, guess) =>
    least(waysOn(at, guess.obstacles), (way) =>
      reach(at) > HORIZON ? 0 : commandsBy(way, at, guess),
    ),
  straight: (at, { heading, obstacles }) =>
    least(throughWays(at, obstacles), (way) => (equal(way, heading) ? 0 : 1)),
  staircase: (at, { obstacles }) =>
    least(throughWays(at, obstacles), (way) => reach(plus(at, way))),
};

const reach = ([x, y]: Vector): number => Math.max(Math.abs(x), Math.abs(y));
const leadsNearer = (at: Vector, way: Vector): boolean => distance(plus(at, way)) < distance(at);

function least(ways: Vector[], cost: (way: Vector) => number): Vector[] {
  const costs = ways.map(cost);
  return ways.filter((_, n) => costs[n] === Math.min(...costs));
}

/** The free ways that lead nearer, or else the two sides of the obstacle. */
function waysOn(at: Vector, obstacles: readonly Vector[]): Vector[] {
  const nearer = STEPS.filter((way) => leadsNearer(at, way));
  const free = nearer.filter((way) => !isAmong(obstacles, plus(at, way)));
  return free.length > 0 ? free : nearer.flatMap((way) => [left(way), right(way)]);
}

/** The same, but not to a cell from which the robot would have to step aside. */
function throughWays(at: Vector, obstacles: readonly Vector[]): Vector[] {
  const isCutOff = (cell: Vector): boolean =>
    waysOn(cell, obstacles).some((way) => !leadsNearer(cell, way));
  return least(waysOn(at, obstacles), (way) => Number(isCutOff(plus(at, way))));
}

const expectations = new Map<string, number>();

/** The fewest commands to expect, where each cell that may be an obstacle is one half the time. */
function commandsFrom(at: Vector, heading: Vector, known: readonly Vector[]): number {
  if (distance(at) === 0) return 0;
  const obstacles = known.filter((obstacle) => isNear(obstacle, at));
  const key = String([at, heading, obstacles]);
  const commands =
    expectations.get(key) ??
    Math.min(...waysOn(at, obstacles).map((way) => commandsBy(way, at, { heading, obstacles })));
  expectations.set(key, commands);
  return commands;
}

/** The same, for a robot that turns this way and tries to move. */
function commandsBy(way: Vector, at: Vector, { heading, obstacles }: Guess): number {
  const turns = 1 - (way[0] * heading[0] + way[1] * heading[1]);
  const next = plus(at, way);
  if (!leadsNearer(at, way)) {
    // Aside, a turn, and two moves past the obstacle.
    const on = leadsNearer(at, left(way)) ? left(way) : right(way);
    return turns + 4 + commandsFrom(plus(plus(next, on), on), on, obstacles);
  }
  const moved = commandsFrom(next, way, obstacles);
  if (!mayBeObstacle(next, obstacles)) return turns + 1 + moved;
  return turns + 1 + (moved + commandsFrom(at, way, [...obstacles, next])) / 2;
}
