import {
  ahead,
  HEADINGS,
  LEFT_OF,
  OPPOSITE,
  RIGHT_OF,
  same,
  type Heading,
} from '../../engines/compass.js';
import { breadthFirst, type Reached } from '../../engines/search.js';
import type { Point } from '../../scene.js';
import type { Action, State } from '../codec/messages.js';
import { cellKey } from '../settings/terrain.js';

/** The cells that one search may visit, since a world without known edges has no end. */
const MAX_SEARCHED = 5000;

export type Pose = Pick<State, 'position' | 'direction'>;

export function turnToward(facing: Heading, wanted: Heading): Action {
  return { type: 'turn', side: LEFT_OF[facing] === wanted ? 'left' : 'right' };
}

/** The cells of a shortest way to a goal. Of equal ways it takes one that starts straight on. */
export function routeTo(
  { position, direction }: Pose,
  isOpen: (cell: Point) => boolean,
  isGoal: (cell: Point) => boolean,
): Point[] | undefined {
  const headings = [direction, LEFT_OF[direction], RIGHT_OF[direction], OPPOSITE[direction]];
  const neighbours = (cell: Point): Point[] =>
    headings.map((way) => ahead(cell, way)).filter(isOpen);
  let searched = 0;
  for (const reached of breadthFirst({ from: position, neighbours, keyOf: cellKey })) {
    if (reached.steps > 0 && isGoal(reached.node)) return cellsTo(reached);
    if (++searched > MAX_SEARCHED) break;
  }
  return undefined;
}

function cellsTo({ node, before }: Reached<Point>): Point[] {
  return before ? [...cellsTo(before), node] : [];
}

/** The next action on a route: a turn, or at most `stride` steps of its first straight stretch. */
export function follow(
  { position, direction }: Pose,
  route: readonly Point[],
  stride: number,
): Action | undefined {
  const onRoute = (heading: Heading, steps: number): boolean => {
    const cell = route[steps - 1];
    return cell !== undefined && same(cell, ahead(position, heading, steps));
  };
  const heading = HEADINGS.find((way) => onRoute(way, 1));
  if (!heading) return undefined;
  if (heading !== direction && heading !== OPPOSITE[direction])
    return turnToward(direction, heading);
  let steps = 1;
  while (steps < stride && onRoute(heading, steps + 1)) steps++;
  return { type: heading === direction ? 'forward' : 'back', steps };
}
