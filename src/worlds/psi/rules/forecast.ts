import {
  HEADINGS,
  LEFT_OF,
  RIGHT_OF,
  ahead,
  same,
  stepsBetween,
  turnsBetween,
  type Heading,
} from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { TARGET, touches } from './index.js';

// The way with the fewest commands to expect, if each unknown cell is an obstacle half the time
// and the cells around a known obstacle are free. Only the eight cells around the robot can bear
// on that, so there are few situations, and each is worked out once.

export interface Situation {
  readonly position: Point;
  readonly heading: Heading;
  readonly obstacles: readonly Point[];
}

interface Forecast {
  readonly way: Heading;
  readonly commands: number;
}

const BUMP_CHANCE = 0.5;
/** A robot farther out is steered as if it were this far. */
const HORIZON = 16;
const forecasts = new Map<number, Forecast>();

type Mirror = Readonly<Record<Heading, Heading>> & { readonly point: (point: Point) => Point };

const MIRRORS: Readonly<Record<'eastWest' | 'northSouth' | 'diagonal', Mirror>> = {
  eastWest: {
    point: ({ x, y }) => ({ x: 0 - x, y }),
    NORTH: 'NORTH',
    EAST: 'WEST',
    SOUTH: 'SOUTH',
    WEST: 'EAST',
  },
  northSouth: {
    point: ({ x, y }) => ({ x, y: 0 - y }),
    NORTH: 'SOUTH',
    EAST: 'EAST',
    SOUTH: 'NORTH',
    WEST: 'WEST',
  },
  diagonal: {
    point: ({ x, y }) => ({ x: y, y: x }),
    NORTH: 'EAST',
    EAST: 'NORTH',
    SOUTH: 'WEST',
    WEST: 'SOUTH',
  },
};

export function bestWay(situation: Situation): Heading {
  const { position, heading, obstacles } = situation;
  const dx = clamp(position.x) - position.x;
  const dy = clamp(position.y) - position.y;
  if (dx === 0 && dy === 0) return forecast(situation).way;
  const shift = ({ x, y }: Point): Point => ({ x: x + dx, y: y + dy });
  return forecast({ position: shift(position), heading, obstacles: obstacles.map(shift) }).way;
}

function clamp(coordinate: number): number {
  return Math.max(-HORIZON, Math.min(HORIZON, coordinate));
}

function forecast(given: Situation): Forecast {
  const { position, heading, obstacles } = given;
  if (same(position, TARGET)) return { way: heading, commands: 0 };
  const key = keyOf(given);
  let best = forecasts.get(key);
  if (!best) {
    const near = obstacles.filter((obstacle) => touches(obstacle, position));
    const all = options({ position, heading, obstacles: near });
    best = all.reduce((a, b) => (b.commands < a.commands ? b : a));
    forecasts.set(key, best);
  }
  return best;
}

/** A situation costs as much as its mirror images, so only an eighth of the plane is worked out. */
function commandsFrom(position: Point, heading: Heading, obstacles: readonly Point[]): number {
  const { x, y } = position;
  const mirror = x < 0 ? MIRRORS.eastWest : y < 0 ? MIRRORS.northSouth : y > x && MIRRORS.diagonal;
  return mirror
    ? commandsFrom(mirror.point(position), mirror[heading], obstacles.map(mirror.point))
    : forecast({ position, heading, obstacles }).commands;
}

function keyOf({ position, heading, obstacles }: Situation): number {
  const { x, y } = position;
  let around = 0;
  for (const obstacle of obstacles) {
    if (touches(obstacle, position)) around |= 1 << (3 * (obstacle.y - y + 1) + obstacle.x - x + 1);
  }
  return (((x + 32) * 64 + y + 32) * 4 + HEADINGS.indexOf(heading)) * 512 + around;
}

function options(situation: Situation): Forecast[] {
  const { position, obstacles } = situation;
  const distance = stepsBetween(position, TARGET);
  const nearer = HEADINGS.filter((way) => stepsBetween(ahead(position, way), TARGET) < distance);
  const open = nearer.filter((way) => !obstacles.some((at) => same(at, ahead(position, way))));
  return open.length > 0
    ? open.map((way) => advance(situation, way))
    : nearer.slice(0, 1).flatMap((way) => detours(situation, way));
}

function advance({ position, heading, obstacles }: Situation, way: Heading): Forecast {
  const next = ahead(position, way);
  const moved = commandsFrom(next, way, obstacles);
  const spent = turnsBetween(heading, way) + 1;
  if (same(next, TARGET) || obstacles.some((obstacle) => touches(obstacle, next))) {
    return { way, commands: spent + moved };
  }
  const bumped = commandsFrom(position, way, [...obstacles, next]);
  return { way, commands: spent + BUMP_CHANCE * bumped + (1 - BUMP_CHANCE) * moved };
}

/** Aside, a turn, and two steps on past the obstacle: all on cells that touch it, so all free. */
function detours({ position, heading, obstacles }: Situation, blocked: Heading): Forecast[] {
  return [LEFT_OF[blocked], RIGHT_OF[blocked]].map((way) => {
    const past = ahead(ahead(position, way), blocked, 2);
    // Only a robot that lies about its position can be walled in, or blocked at the target.
    const isNearer = stepsBetween(past, TARGET) < stepsBetween(position, TARGET);
    const rest = isNearer ? commandsFrom(past, blocked, obstacles) : 0;
    return { way, commands: turnsBetween(heading, way) + 4 + rest };
  });
}
