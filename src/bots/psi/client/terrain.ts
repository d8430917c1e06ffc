import type { Random } from '../../../actors/random.js';
import { same } from '../../../worlds/engines/compass.js';
import { TARGET, touches } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Point } from '../../../worlds/scene.js';

/** Whether a cell is an obstacle. It is asked when a robot tries to enter the cell. */
export type Terrain = (cell: Point) => boolean;

export function terrainFor(kind: Settings['obstacles'], random: Random, start: Point): Terrain {
  if (kind === 'none') return () => false;
  const terrain = kind === 'tester' ? testerRule(random) : field(random);
  return (cell) => !same(cell, TARGET) && !same(cell, start) && terrain(cell);
}

/** On the first try, a cell that touches no obstacle becomes one half the time. */
function testerRule(random: Random): Terrain {
  const obstacles: Point[] = [];
  const free: Point[] = [];
  return (cell) => {
    const near = obstacles.filter((obstacle) => touches(obstacle, cell));
    if (near.length > 0) return near.some((obstacle) => same(obstacle, cell));
    if (free.some((visited) => same(visited, cell))) return false;
    const blocked = !same(cell, TARGET) && random.chance(0.5);
    (blocked ? obstacles : free).push(cell);
    return blocked;
  };
}

/** Each cell has a seeded height, and those above all their neighbours are obstacles: one in nine. */
function field(random: Random): Terrain {
  const height = (x: number, y: number): number => random.stream(`${x},${y}`).fraction();
  return ({ x, y }) => {
    const own = height(x, y);
    return [-1, 0, 1].every((dx) => [-1, 0, 1].every((dy) => height(x + dx, y + dy) <= own));
  };
}
