import type { Point } from '../../scene.js';
import type { Thing } from '../codec/messages.js';

/** Positions beyond this, which only a stranger's server could give, are not believed. */
export const MAX_COORDINATE = 10_000;

export const ORIGIN: Point = { x: 0, y: 0 };

export type Feature = Exclude<Thing, 'ROBOT' | 'EDGE'>;

/** A rectangle, with its borders. */
export interface Area {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** A world before any robot is in it. Coordinates run to ±`radius`. */
export interface Layout {
  readonly radius: number;
  readonly features: readonly (Area & { readonly type: Feature })[];
  /** With `starts: apart`, where the run's bots land, in their order. */
  readonly seats?: readonly Point[];
}

/** By `cellKey`. */
export type Terrain = Map<number, Feature>;

export function cellKey({ x, y }: Point): number {
  return x * 8 * MAX_COORDINATE + y;
}

export function formatPoint({ x, y }: Point): string {
  return `[${x},${y}]`;
}

export function around({ x, y }: Point, radius: number): Area {
  return { west: x - radius, south: y - radius, east: x + radius, north: y + radius };
}

export function contains({ west, south, east, north }: Area, { x, y }: Point): boolean {
  return x >= west && x <= east && y >= south && y <= north;
}

export function overlap(a: Area, b: Area): Area {
  return {
    west: Math.max(a.west, b.west),
    south: Math.max(a.south, b.south),
    east: Math.min(a.east, b.east),
    north: Math.min(a.north, b.north),
  };
}

export function including({ west, south, east, north }: Area, { x, y }: Point): Area {
  return {
    west: Math.min(west, x),
    south: Math.min(south, y),
    east: Math.max(east, x),
    north: Math.max(north, y),
  };
}

export function cellsOf({ west, south, east, north }: Area): Point[] {
  const cells: Point[] = [];
  for (let y = south; y <= north; y++) for (let x = west; x <= east; x++) cells.push({ x, y });
  return cells;
}

export function terrainOf({ features }: Layout): Terrain {
  const terrain: Terrain = new Map();
  for (const feature of features) {
    for (const cell of cellsOf(feature)) terrain.set(cellKey(cell), feature.type);
  }
  return terrain;
}
