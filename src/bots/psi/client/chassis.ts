import type { Random } from '../../../actors/random.js';
import {
  ahead,
  HEADINGS,
  LEFT_OF,
  RIGHT_OF,
  stepsBetween,
  type Heading,
} from '../../../worlds/engines/compass.js';
import type { Movement } from '../../../worlds/psi/codec.js';
import { MAX_BUMPS, TARGET } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Point } from '../../../worlds/scene.js';
import { isBlocked, settle, type Terrain } from './terrain.js';

/** The course tester's allowance, over the shortest route. */
const SPARE_MOVES = 19;

export interface Chassis {
  readonly position: Point;
  readonly heading: Heading;
  readonly movesLeft: number;
  readonly bumps: number;
  readonly commands: number;
  readonly terrain: Terrain;
}

/** On the border of the square, facing any way. */
export function land(random: Random, { radius, obstacles }: Settings): Chassis {
  const side = random.pick(HEADINGS);
  const along = radius > 0 ? random.int(-radius, radius - 1) : 0;
  // One −0 in a point makes V8 box the numbers of all points, which costs each robot a kilobyte.
  const [back, far] = [0 - along, 0 - radius];
  const position = {
    NORTH: { x: along, y: radius },
    EAST: { x: radius, y: back },
    SOUTH: { x: back, y: far },
    WEST: { x: far, y: along },
  }[side];
  const movesLeft = stepsBetween(position, TARGET) + SPARE_MOVES;
  const terrain = { kind: obstacles, start: position, obstacles: [], free: [] };
  return { position, heading: random.pick(HEADINGS), movesLeft, bumps: 0, commands: 0, terrain };
}

export function drive(chassis: Chassis, command: Movement, random: Random): Chassis {
  const { position, heading, movesLeft, bumps } = chassis;
  const commands = chassis.commands + 1;
  if (command !== 'move') {
    return {
      ...chassis,
      commands,
      heading: (command === 'turnLeft' ? LEFT_OF : RIGHT_OF)[heading],
    };
  }
  const cell = ahead(position, heading);
  const terrain = settle(chassis.terrain, cell, random);
  return isBlocked(terrain, cell)
    ? { ...chassis, commands, terrain, bumps: bumps + 1 }
    : { ...chassis, commands, terrain, position: cell, movesLeft: movesLeft - 1 };
}

/** Why the robot can go no further, if it cannot. */
export function breakdown({ movesLeft, bumps }: Chassis): string | undefined {
  if (bumps > MAX_BUMPS) return `was driven into an obstacle ${bumps} times`;
  return movesLeft < 0 ? 'was driven until it had no moves left' : undefined;
}
