import { Breach } from './breach.js';
import { CENTRE, keyOf, written, type Cell } from './grid.js';

/** A fair draw reaches these odds at fewer than one launch in this many. */
const MAX_ODDS = 1e9;

/** The evidence that launches fill cells in turn, where each should be drawn from all that are free. */
export interface ScatterModel {
  readonly last: Cell | undefined;
  readonly odds: number;
}

export const NO_LAUNCHES: ScatterModel = { last: undefined, odds: 1 };

/**
 * A likelihood ratio test: a server that lands a robot beside the last one every other time, against
 * one that draws among `freeCells`, of which at most four are beside it.
 */
export function afterLanding(before: ScatterModel, cell: Cell, freeCells: number): ScatterModel {
  const { last } = before;
  const chance = 4 / freeCells;
  if (keyOf(cell) === keyOf(CENTRE) || !(chance > 0 && chance < 0.5)) return before;
  const isBeside = last && Math.abs(cell.x - last.x) + Math.abs(cell.y - last.y) === 1;
  const odds = Math.max(1, (before.odds * 0.5) / (isBeside ? chance : 1 - chance));
  if (odds < MAX_ODDS) return { last: cell, odds };
  throw new Breach('scattered', `robots land side by side, as far as ${written(cell)}`);
}

/**
 * The second seat is the best of 30 draws. While half of all cells are free and out of line with the
 * first, it is in line with that less than once in a billion times.
 */
export function expectApart(
  [first, second]: readonly Cell[],
  side: number,
  freeCells: number,
): void {
  if (!first || !second || freeCells - 2 * side < side ** 2 / 2) return;
  if (first.x === second.x || first.y === second.y)
    throw new Breach(
      'right-seat',
      `the seats ${written(first)} and ${written(second)} are in line`,
    );
}
