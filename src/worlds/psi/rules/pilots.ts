import {
  HEADINGS,
  LEFT_OF,
  RIGHT_OF,
  ahead,
  same,
  stepsBetween,
  type Heading,
} from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Movement } from '../codec.js';
import type { Bearings } from './bearings.js';
import { bestWay, type Situation } from './forecast.js';
import { TARGET } from './index.js';

/** Chooses the next command for a robot that is not at the target. */
export type Pilot = (bearings: Bearings) => Movement;

export const PILOT_NAMES = ['forecast', 'straight', 'staircase'] as const;

export const PILOTS: Readonly<Record<(typeof PILOT_NAMES)[number], Pilot>> = {
  forecast: pilot(bestWay),
  /** Keeps its heading for as long as that brings it nearer. */
  straight: pilot((situation) => {
    const ways = openWays(situation);
    return ways.includes(situation.heading) ? situation.heading : (ways[0] ?? sidestep(situation));
  }),
  /** Always shortens the longer of the two distances. */
  staircase: pilot((situation) => {
    const farthest = ({ x, y }: Point): number => Math.max(Math.abs(x), Math.abs(y));
    const rank = (way: Heading): number => farthest(ahead(situation.position, way));
    return openWays(situation).sort((a, b) => rank(a) - rank(b))[0] ?? sidestep(situation);
  }),
};

/** A turn reveals the position at no risk, and the next move the heading. Then `choose` steers. */
function pilot(choose: (situation: Situation) => Heading): Pilot {
  return ({ position, heading, obstacles, blindBumps }) => {
    if (!position) return 'turnLeft';
    if (!heading) return blindBumps.includes(0) ? 'turnLeft' : 'move';
    const way = choose({ position, heading, obstacles });
    if (way === heading) return 'move';
    return way === RIGHT_OF[heading] ? 'turnRight' : 'turnLeft';
  };
}

/** The ways that lead nearer, but not into an obstacle or to an axis cell that one cuts off. */
function openWays({ position, obstacles }: Situation): Heading[] {
  const free = (from: Point): Heading[] =>
    HEADINGS.filter((way) => {
      const next = ahead(from, way);
      const nearer = stepsBetween(next, TARGET) < stepsBetween(from, TARGET);
      return nearer && !obstacles.some((obstacle) => same(obstacle, next));
    });
  return free(position).filter((way) => {
    const next = ahead(position, way);
    return same(next, TARGET) || free(next).length > 0;
  });
}

/** Off the axis, to get round the obstacle on it. */
function sidestep({ position, heading }: Situation): Heading {
  const next = ahead(position, heading);
  const leavesAxis = next.x !== 0 && next.y !== 0;
  return leavesAxis ? heading : LEFT_OF[heading];
}
