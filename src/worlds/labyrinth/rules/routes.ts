import { same } from '../../engines/compass.js';
import { breadthFirst, shortestPath, type Search } from '../../engines/search.js';
import type { Point } from '../../scene.js';
import { DIRECTIONS, type Direction } from '../codec/messages.js';
import type { Cell, Knowledge } from './knowledge.js';
import { around, keyOf, step, WALL } from './maze.js';

export type Wanted = (cell: Cell) => boolean;

function searchIn(knowledge: Knowledge, from: Cell, passable: Wanted): Search<Cell> {
  const neighbours = (at: Cell): Cell[] => {
    const cells = [];
    for (const direction of DIRECTIONS) {
      const cell = knowledge.cellAt(step(at, direction));
      if (cell && cell.tile !== WALL && passable(cell)) cells.push(cell);
    }
    return cells;
  };
  return { from, neighbours, keyOf };
}

function directionTo(from: Point, to: Point | undefined): Direction | undefined {
  return to && DIRECTIONS.find((direction) => same(step(from, direction), to));
}

/** The first step to the nearest wanted cell, over known cells that `passable` allows. */
export function stepTo(
  knowledge: Knowledge,
  wanted: Wanted,
  passable: Wanted,
): Direction | undefined {
  const from = knowledge.cellAt(knowledge.at);
  const isGoal = (cell: Cell): boolean => cell !== from && wanted(cell);
  return from && directionTo(from, shortestPath(searchIn(knowledge, from, passable), isGoal)?.[0]);
}

/** Cells from which something new can be seen. */
export function frontierOf(knowledge: Knowledge): Wanted {
  return (cell) => around(cell).some((next) => !knowledge.cellAt(next));
}

/** The cell within reach that has been out of sight for the longest. */
export function stalest(knowledge: Knowledge): Cell | undefined {
  let found = knowledge.cellAt(knowledge.at);
  if (!found) return undefined;
  for (const { node } of breadthFirst(searchIn(knowledge, found, () => true))) {
    if (node.view < found.view) found = node;
  }
  return found;
}

/** The directions in which the next cell is known, and is as wanted. */
export function waysTo(knowledge: Knowledge, wanted: Wanted): Direction[] {
  return DIRECTIONS.filter((direction) => {
    const cell = knowledge.cellAt(step(knowledge.at, direction));
    return cell !== undefined && wanted(cell);
  });
}

export const isFree: Wanted = ({ tile, rival }) => tile !== WALL && !rival;
