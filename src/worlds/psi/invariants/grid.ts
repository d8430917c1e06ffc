/** A cell, or the step from one cell to the next. */
export type Vector = readonly [x: number, y: number];

export const STEPS: readonly Vector[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

export const left = ([x, y]: Vector): Vector => [-y, x];
export const right = ([x, y]: Vector): Vector => [y, -x];
export const plus = ([x, y]: Vector, [dx, dy]: Vector): Vector => [x + dx, y + dy];
export const equal = (a: Vector, b: Vector): boolean => a[0] === b[0] && a[1] === b[1];
export const isAmong = (cells: readonly Vector[], cell: Vector): boolean =>
  cells.some((each) => equal(each, cell));

/** The fewest moves to the target. */
export const distance = ([x, y]: Vector): number => Math.abs(x) + Math.abs(y);

/** The same cell, or one of the eight around it. */
export const isNear = (a: Vector, b: Vector): boolean =>
  Math.abs(a[0] - b[0]) < 2 && Math.abs(a[1] - b[1]) < 2;
