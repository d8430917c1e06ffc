import type { Random } from '../../../actors/random.js';
import { same } from '../../../worlds/engines/compass.js';
import { TARGET, touches } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Point } from '../../../worlds/scene.js';

/** The ground under one robot. A cell is settled when the robot first tries to enter it. */
export interface Terrain {
  readonly kind: Settings['obstacles'];
  readonly start: Point;
  readonly obstacles: readonly Point[];
  /** Cells that the tester's rule has left free. */
  readonly free: readonly Point[];
}

export function isBlocked({ obstacles }: Terrain, cell: Point): boolean {
  return obstacles.some((obstacle) => same(obstacle, cell));
}

/** The terrain once it is known whether this cell is an obstacle. */
export function settle(terrain: Terrain, cell: Point, random: Random): Terrain {
  const { kind, start, obstacles, free } = terrain;
  // No obstacle touches another.
  const isSettled =
    same(cell, TARGET) ||
    same(cell, start) ||
    free.some((known) => same(known, cell)) ||
    obstacles.some((obstacle) => touches(obstacle, cell));
  if (kind === 'none' || isSettled) return terrain;
  const blocked = kind === 'tester' ? random.chance(0.5) : isPeak(cell, random);
  // Unlike a spread, `concat` leaves no spare room in a list that thousands of robots hold.
  if (blocked) return { ...terrain, obstacles: obstacles.concat(cell) };
  return kind === 'tester' ? { ...terrain, free: free.concat(cell) } : terrain;
}

/** Each cell has a seeded height, and those above all their neighbours are obstacles: one in nine. */
function isPeak({ x, y }: Point, random: Random): boolean {
  const height = (dx: number, dy: number): number =>
    random.stream(`${x + dx},${y + dy}`).fraction();
  const own = height(0, 0);
  return [-1, 0, 1].every((dx) => [-1, 0, 1].every((dy) => height(dx, dy) <= own));
}
