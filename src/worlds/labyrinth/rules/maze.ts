import type { Point } from '../../scene.js';
import type { Direction } from '../codec.js';

export const WALL = '#';
export const FLOOR = '.';
export const EXIT = 'E';
export const GOLD = 'G';
export const HEALTH = 'H';
export const SWORD = 'S';
export const ARMOUR = 'A';
export const LANTERN = 'L';
/** Only in a view. */
export const PLAYER = 'P';
export const UNSEEN = 'X';

export const TILES = [WALL, FLOOR, GOLD, EXIT, HEALTH, SWORD, ARMOUR, LANTERN];
/** What a player keeps, by its tile. */
export const GEAR: ReadonlyMap<string, 'sword' | 'armour' | 'lantern'> = new Map([
  [SWORD, 'sword'],
  [ARMOUR, 'armour'],
  [LANTERN, 'lantern'],
]);

export const MAX_SIDE = 255;

/** A map as it is before a game. */
export interface Maze {
  readonly name: string;
  readonly goal: number;
  readonly rows: readonly string[];
  /** The floor cells from which the game can be won. */
  readonly starts: readonly Point[];
}

/** Unlike the compass's, `y` runs south here, as the rows of maps and views do. */
const OFFSETS = { N: { x: 0, y: -1 }, E: { x: 1, y: 0 }, S: { x: 0, y: 1 }, W: { x: -1, y: 0 } };

export function step({ x, y }: Point, direction: Direction): Point {
  const offset = OFFSETS[direction];
  return { x: x + offset.x, y: y + offset.y };
}

export function keyOf({ x, y }: Point): number {
  return y * 0x10000 + x;
}

/** Beyond the map is wall. */
export function tileOf(rows: readonly string[], { x, y }: Point): string {
  return rows[y]?.[x] ?? WALL;
}

export function cellsOf(rows: readonly string[]): (Point & { tile: string })[] {
  return rows.flatMap((row, y) => Array.from(row, (tile, x) => ({ x, y, tile })));
}

/** A view is a square with its corners cut off. */
export function inView(dx: number, dy: number, radius: number): boolean {
  const across = Math.abs(dx);
  const down = Math.abs(dy);
  return across <= radius && down <= radius && across + down <= radius + 1;
}

/** Visits each cell that a view shows. */
export function scan(
  rows: readonly string[],
  centre: Point,
  visit: (cell: Point, tile: string) => void,
): void {
  const radius = rows.length >> 1;
  rows.forEach((row, y) => {
    for (let x = 0; x < row.length; x++) {
      const tile = row.charAt(x);
      if (tile !== UNSEEN) visit({ x: centre.x + x - radius, y: centre.y + y - radius }, tile);
    }
  });
}
