import type { Point } from '../scene.js';

/** Clockwise, so that a right turn is the next one. North is +y. */
export const HEADINGS = ['NORTH', 'EAST', 'SOUTH', 'WEST'] as const;
export type Heading = (typeof HEADINGS)[number];

export const RIGHT_OF = { NORTH: 'EAST', EAST: 'SOUTH', SOUTH: 'WEST', WEST: 'NORTH' } as const;
export const LEFT_OF = { NORTH: 'WEST', EAST: 'NORTH', SOUTH: 'EAST', WEST: 'SOUTH' } as const;
export const OPPOSITE = { NORTH: 'SOUTH', EAST: 'WEST', SOUTH: 'NORTH', WEST: 'EAST' } as const;
export const ARROWS = { NORTH: '▲', EAST: '►', SOUTH: '▼', WEST: '◄' } as const;
/** On a map with north up. */
export const ON_MAP = { NORTH: 'up', EAST: 'right', SOUTH: 'down', WEST: 'left' } as const;

const OFFSETS = {
  NORTH: { x: 0, y: 1 },
  EAST: { x: 1, y: 0 },
  SOUTH: { x: 0, y: -1 },
  WEST: { x: -1, y: 0 },
} as const;

export function ahead({ x, y }: Point, heading: Heading, steps = 1): Point {
  const offset = OFFSETS[heading];
  return { x: x + offset.x * steps, y: y + offset.y * steps };
}

export function same(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

export function stepsBetween(a: Point, b: Point): number {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}

/** How many quarter turns it takes to face another way: 0, 1 or 2. */
export function turnsBetween(from: Heading, to: Heading): number {
  return from === to ? 0 : OPPOSITE[from] === to ? 2 : 1;
}
