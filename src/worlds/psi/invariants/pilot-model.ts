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
  const mayTurnBack = ways.includes(left(left(heading)));
  const commands = ways.includes(heading) ? [MOVE] : [];
  if (mayTurnBack || ways.includes(left(heading))) commands.push(TURN_LEFT);
  if (mayTurnBack || ways.includes(right(heading))) commands.push(TURN_RIGHT);
  return commands;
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

const reach = ({ x, y }: Vector): number => Math.max(Math.abs(x), Math.abs(y));
const leadsNearer = (at: Vector, way: Vector): boolean => at.x * way.x + at.y * way.y < 0;

function least(ways: Vector[], cost: (way: Vector) => number): Vector[] {
  if (ways.length < 2) return ways;
  const costs = ways.map(cost);
  const lowest = Math.min(...costs);
  return ways.filter((_, n) => costs[n] === lowest);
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

const turned = ({ x, y }: Vector): Vector => ({ x: 0 - y, y: x });
const flipped = ({ x, y }: Vector): Vector => ({ x: y, y: x });
const flippedStep = (step: Vector): Vector => (step.y === 0 ? left(step) : right(step));

const expectations = new Map<number, number>();

/** One number for a cell near the horizon or within it, a heading, and the obstacles around. */
function situationOf(at: Vector, heading: Vector, obstacles: readonly Vector[]): number {
  let around = 0;
  for (const cell of obstacles) {
    if (isNear(cell, at)) around |= 1 << (4 + 3 * (cell.x - at.x) + (cell.y - at.y));
  }
  return ((around * 4 + STEPS.indexOf(heading)) * 4 * HORIZON + at.x) * 4 * HORIZON + at.y;
}

/** The fewest commands to expect, where each cell that may be an obstacle is one half the time. */
function commandsFrom(at: Vector, heading: Vector, known: readonly Vector[]): number {
  if (distance(at) === 0) return 0;
  // The plane looks the same turned or flipped, so every cell is brought to where 0 ≤ y ≤ x.
  if (at.x <= 0 || at.y < 0) return commandsFrom(turned(at), left(heading), known.map(turned));
  if (at.y > at.x) return commandsFrom(flipped(at), flippedStep(heading), known.map(flipped));
  const situation = situationOf(at, heading, known);
  let commands = expectations.get(situation);
  if (commands === undefined) {
    const obstacles = known.filter((obstacle) => isNear(obstacle, at));
    const costs = waysOn(at, obstacles).map((way) => commandsBy(way, at, { heading, obstacles }));
    commands = Math.min(...costs);
    expectations.set(situation, commands);
  }
  return commands;
}

/** The same, for a robot that turns this way and tries to move. */
function commandsBy(way: Vector, at: Vector, { heading, obstacles }: Guess): number {
  const turns = 1 - (way.x * heading.x + way.y * heading.y);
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
