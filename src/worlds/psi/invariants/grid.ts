/** A cell, or the step from one cell to the next. */
export interface Vector {
  readonly x: number;
  readonly y: number;
}

const EAST = { x: 1, y: 0 };
const NORTH = { x: 0, y: 1 };
const WEST = { x: -1, y: 0 };
const SOUTH = { x: 0, y: -1 };

/** Every heading is one of these four objects, so a turn allocates nothing. */
export const STEPS: readonly Vector[] = [EAST, NORTH, WEST, SOUTH];

export function left({ x, y }: Vector): Vector {
  if (x === 0) return y > 0 ? WEST : EAST;
  return x > 0 ? NORTH : SOUTH;
}

export const right = (step: Vector): Vector => left(left(left(step)));
export const plus = (a: Vector, b: Vector): Vector => ({ x: a.x + b.x, y: a.y + b.y });
export const equal = (a: Vector, b: Vector): boolean => a.x === b.x && a.y === b.y;
export const isAmong = (cells: readonly Vector[], cell: Vector): boolean =>
  cells.some((each) => equal(each, cell));

/** The fewest moves to the target. */
export const distance = ({ x, y }: Vector): number => Math.abs(x) + Math.abs(y);

/** The same cell, or one of the eight around it. */
export const isNear = (a: Vector, b: Vector): boolean =>
  Math.abs(a.x - b.x) < 2 && Math.abs(a.y - b.y) < 2;
