export interface Cell {
  readonly x: number;
  readonly y: number;
}

export const HEADINGS = ['NORTH', 'EAST', 'SOUTH', 'WEST'] as const;
export type Heading = (typeof HEADINGS)[number];

export const COMPASS = {
  NORTH: { dx: 0, dy: 1, left: 'WEST', right: 'EAST', back: 'SOUTH' },
  EAST: { dx: 1, dy: 0, left: 'NORTH', right: 'SOUTH', back: 'WEST' },
  SOUTH: { dx: 0, dy: -1, left: 'EAST', right: 'WEST', back: 'NORTH' },
  WEST: { dx: -1, dy: 0, left: 'SOUTH', right: 'NORTH', back: 'EAST' },
} as const;

export const CENTRE: Cell = { x: 0, y: 0 };

/** No line is followed further, whatever figures a server gives. */
export const LONGEST_LINE = 2000;

export function step({ x, y }: Cell, heading: Heading, steps = 1): Cell {
  const { dx, dy } = COMPASS[heading];
  return { x: x + dx * steps, y: y + dy * steps };
}

/** The next cells in a line, nearest first. */
export function line(from: Cell, heading: Heading, length: number): Cell[] {
  const cells: Cell[] = [];
  for (let steps = 1; steps <= Math.min(length, LONGEST_LINE); steps++)
    cells.push(step(from, heading, steps));
  return cells;
}

export function* cellsBetween(southWest: Cell, northEast: Cell): Generator<Cell> {
  for (let x = southWest.x; x <= northEast.x; x++) {
    for (let y = southWest.y; y <= northEast.y; y++) yield { x, y };
  }
}

export function keyOf({ x, y }: Cell): number {
  return x * 1_000_000 + y;
}

export function written({ x, y }: Cell): string {
  return `[${x},${y}]`;
}
