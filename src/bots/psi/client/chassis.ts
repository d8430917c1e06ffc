import type { Random } from '../../../actors/random.js';
import {
  HEADINGS,
  LEFT_OF,
  RIGHT_OF,
  ahead,
  stepsBetween,
  type Heading,
} from '../../../worlds/engines/compass.js';
import type { Movement } from '../../../worlds/psi/codec.js';
import { MAX_BUMPS, TARGET } from '../../../worlds/psi/rules/index.js';
import type { Point } from '../../../worlds/scene.js';
import type { Terrain } from './terrain.js';

/** The course tester's allowance, over the shortest route. */
const SPARE_MOVES = 19;

export interface Chassis {
  readonly position: Point;
  readonly heading: Heading;
  readonly movesLeft: number;
  readonly bumps: number;
  readonly commands: number;
}

/** On the border of the square, facing any way. */
export function land(random: Random, radius: number): Chassis {
  const side = random.pick(HEADINGS);
  const along = radius > 0 ? random.int(-radius, radius - 1) : 0;
  const position = ahead(ahead(TARGET, side, radius), RIGHT_OF[side], along);
  const movesLeft = stepsBetween(position, TARGET) + SPARE_MOVES;
  return { position, heading: random.pick(HEADINGS), movesLeft, bumps: 0, commands: 0 };
}

export function drive(chassis: Chassis, command: Movement, terrain: Terrain): Chassis {
  let { position, heading, movesLeft, bumps } = chassis;
  if (command !== 'move') {
    heading = (command === 'turnLeft' ? LEFT_OF : RIGHT_OF)[heading];
  } else if (terrain(ahead(position, heading))) {
    bumps++;
  } else {
    position = ahead(position, heading);
    movesLeft--;
  }
  return { position, heading, movesLeft, bumps, commands: chassis.commands + 1 };
}

/** Why the robot can go no further, if it cannot. */
export function breakdown({ movesLeft, bumps }: Chassis): string | undefined {
  if (bumps > MAX_BUMPS) return `was driven into an obstacle ${bumps} times`;
  return movesLeft < 0 ? 'was driven until it had no moves left' : undefined;
}
