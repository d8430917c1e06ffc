import { ahead, HEADINGS, LEFT_OF, RIGHT_OF, same, type Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Movement } from '../codec.js';
import { MAX_BUMPS } from './index.js';

/** What a robot's answers have revealed. */
export interface Bearings {
  readonly position: Point | undefined;
  /** Unknown until the robot has moved between two known cells. */
  readonly heading: Heading | undefined;
  readonly obstacles: readonly Point[];
  /** Bumps made before the heading was known, each as the right turns made since. */
  readonly blindBumps: readonly number[];
}

export const LOST: Bearings = {
  position: undefined,
  heading: undefined,
  obstacles: [],
  blindBumps: [],
};

/** The bearings after a robot answered a command with its position. */
export function learn(known: Bearings, command: Movement, position: Point): Bearings {
  const { position: before, heading, obstacles, blindBumps } = known;
  if (command !== 'move') {
    const right = command === 'turnRight';
    return {
      position,
      heading: heading && (right ? RIGHT_OF : LEFT_OF)[heading],
      obstacles,
      blindBumps: blindBumps.map((turns) => (turns + (right ? 1 : 3)) % 4),
    };
  }
  if (!before) return { ...known, position };
  if (same(before, position)) {
    // One more than a robot survives is all that can be true.
    if (obstacles.length + blindBumps.length > MAX_BUMPS) return known;
    return heading
      ? { ...known, obstacles: obstacles.concat(ahead(position, heading)) }
      : { ...known, blindBumps: [...blindBumps, 0] };
  }
  if (heading && same(ahead(before, heading), position)) {
    return { position, heading, obstacles, blindBumps };
  }
  const seen = HEADINGS.find((way) => same(ahead(before, way), position));
  const found = seen ? blindBumps.map((turns) => ahead(before, turnedLeft(seen, turns))) : [];
  return { position, heading: seen, obstacles: obstacles.concat(found), blindBumps: [] };
}

function turnedLeft(heading: Heading, turns: number): Heading {
  return turns === 0 ? heading : turnedLeft(LEFT_OF[heading], turns - 1);
}
