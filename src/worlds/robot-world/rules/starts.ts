import type { Random } from '../../../actors/random.js';
import { same, stepsBetween } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { cellKey, terrainOf, type Layout } from '../settings/terrain.js';

const CANDIDATES = 30;
/** In a larger crowd only the latest robots are kept away from, so that a launch stays cheap. */
const MAX_AVOIDED = 16;

/** Of some free cells that it draws, the one that is furthest from the others and in line with none. */
export function cellApart(
  radius: number,
  isFree: (cell: Point) => boolean,
  others: readonly Point[],
  random: Random,
): Point | undefined {
  const avoided = others.slice(-MAX_AVOIDED);
  const gap = (a: Point, b: Point): number => (a.x === b.x || a.y === b.y ? 0 : stepsBetween(a, b));
  const room = (cell: Point): number => Math.min(...avoided.map((other) => gap(cell, other)));
  const draw = (): Point => ({ x: random.int(-radius, radius), y: random.int(-radius, radius) });
  const [first, ...rest] = Array.from({ length: CANDIDATES }, draw).filter(isFree);
  return first && rest.reduce((best, cell) => (room(cell) > room(best) ? cell : best), first);
}

/** A starting cell for each seat, as far as there is room. They do not depend on who sits there. */
export function seatsIn(layout: Layout, count: number, random: Random): Point[] {
  const terrain = terrainOf(layout);
  const seats: Point[] = [];
  const isFree = (cell: Point): boolean =>
    !terrain.has(cellKey(cell)) && !seats.some((seat) => same(seat, cell));
  while (seats.length < Math.min(count, MAX_AVOIDED)) {
    const cell = cellApart(layout.radius, isFree, seats, random);
    if (!cell) break;
    seats.push(cell);
  }
  return seats;
}
