import { ahead, HEADINGS, OPPOSITE, same, type Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Kit, Move, Sighting, Thing } from '../codec/messages.js';
import type { Settings } from '../settings/index.js';

export const MINE_HITS = 3;

/** What is in a cell. Beyond the world, that is the edge. */
export type Ground = (cell: Point) => Thing | undefined;

export interface Body extends Kit {
  readonly position: Point;
  readonly direction: Heading;
  readonly alive: boolean;
}

/** Where a move ended, and the protocol's word for how. */
export interface Moved {
  readonly body: Body;
  readonly message: string;
}

/** The more shots a gun holds, the shorter they fly. */
export function rangeOf({ shots }: Kit): number {
  return Math.max(1, Math.min(5, 6 - shots));
}

export function mineSight(visibility: number): number {
  return Math.floor(visibility / 4);
}

export function headingOf({ type }: Move, facing: Heading): Heading {
  return type === 'forward' ? facing : OPPOSITE[facing];
}

/** N shields absorb N hits, and the next one kills. */
export function damaged(body: Body, hits: number): Body {
  return { ...body, shields: Math.max(0, body.shields - hits), alive: hits <= body.shields };
}

/** The edge stops every move, so a huge count costs no more than the world is wide. */
export function move(ground: Ground, body: Body, order: Move): Moved {
  const heading = headingOf(order, body.direction);
  let { position } = body;
  for (let step = 0; step < order.steps; step++) {
    const next = ahead(position, heading);
    const thing = ground(next);
    if (thing === 'PIT')
      return { body: { ...body, position: next, alive: false }, message: 'Fell' };
    if (thing === 'MINE') return blownUp({ ...body, position: next });
    if (thing) {
      const message = thing === 'EDGE' ? `At the ${heading} edge` : 'Obstructed';
      return { body: { ...body, position }, message };
    }
    position = next;
  }
  return { body: { ...body, position }, message: 'Done' };
}

/** A robot steps off the mine that it has set, or else onto it. */
export function leaveMine(ground: Ground, body: Body): Moved {
  const moved = move(ground, body, { type: 'forward', steps: 1 });
  return same(moved.body.position, body.position) ? blownUp(body) : moved;
}

function blownUp(body: Body): Moved {
  return { body: damaged(body, MINE_HITS), message: 'Mine' };
}

/** How far away the robot is that a shot hits. It flies over pits and mines. */
export function shoot(ground: Ground, body: Body, range: number): number | undefined {
  for (let distance = 1; distance <= range; distance++) {
    const thing = ground(ahead(body.position, body.direction, distance));
    if (thing === 'ROBOT') return distance;
    if (thing === 'OBSTACLE') break;
  }
  return undefined;
}

export function look(
  ground: Ground,
  from: Point,
  { visibility, edgeDistance }: Pick<Settings, 'visibility' | 'edgeDistance'>,
): Sighting[] {
  const objects: Sighting[] = [];
  for (const direction of HEADINGS) {
    for (let steps = 1; steps <= visibility + 1; steps++) {
      const type = ground(ahead(from, direction, steps));
      if (!type) continue;
      const distance = type === 'EDGE' ? steps - 1 + edgeDistance : steps;
      if (distance <= (type === 'MINE' ? mineSight(visibility) : visibility)) {
        objects.push({ direction, type, distance });
      }
      if (type !== 'PIT' && type !== 'MINE') break;
    }
  }
  return objects;
}
