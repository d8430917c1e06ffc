import { same } from '../../engines/compass.js';
import { breadthFirst, shortestPath, type Reached, type Search } from '../../engines/search.js';
import { DIRECTIONS, type Direction } from '../codec.js';
import { cellAt, type Cell, type Knowledge } from './knowledge.js';
import { keyOf, step, WALL } from './maze.js';

export type Wanted = (cell: Cell) => boolean;

/** The first step of a shortest way, and the tile at its end. */
export interface Route {
  readonly direction: Direction;
  readonly tile: string;
}

export const isFree: Wanted = ({ tile, rival }) => tile !== WALL && !rival;

function searchIn(known: Knowledge, from: Cell, passable: Wanted = () => true): Search<Cell> {
  const neighbours = (at: Cell): Cell[] => {
    const cells = [];
    for (const direction of DIRECTIONS) {
      const cell = cellAt(known, step(at, direction));
      if (cell && cell.tile !== WALL && passable(cell)) cells.push(cell);
    }
    return cells;
  };
  return { from, neighbours, keyOf };
}

/** The way to the nearest wanted cell, over known cells that `passable` allows. */
export function routeTo(known: Knowledge, wanted: Wanted, passable?: Wanted): Route | undefined {
  const from = cellAt(known, known.at);
  const isGoal = (cell: Cell): boolean => cell !== from && wanted(cell);
  const path = from && shortestPath(searchIn(known, from, passable), isGoal);
  const [direction] = waysTo(known, (cell) => cell === path?.[0]);
  const end = path?.at(-1);
  return direction && end && { direction, tile: end.tile };
}

/** Every known cell that can be walked to, nearest first, and from the player's own on. */
export function reachable(known: Knowledge, passable?: Wanted): Reached<Cell>[] {
  const from = cellAt(known, known.at);
  return from ? [...breadthFirst(searchIn(known, from, passable))] : [];
}

/** The first step of a way, unless it has none. */
export function directionOf({ node, before }: Reached<Cell>): Direction | undefined {
  if (before?.before) return directionOf(before);
  return before && DIRECTIONS.find((direction) => same(step(before.node, direction), node));
}

/** Cells from which something new can be seen. */
export function frontierOf(known: Knowledge): Wanted {
  return (cell) => DIRECTIONS.some((direction) => !cellAt(known, step(cell, direction)));
}

/** The cell within reach that has been out of sight for the longest. */
export function stalest(known: Knowledge): Cell | undefined {
  let found = cellAt(known, known.at);
  if (!found) return undefined;
  for (const { node } of breadthFirst(searchIn(known, found))) {
    if (node.view < found.view) found = node;
  }
  return found;
}

/** The directions in which the next cell is known, and is as wanted. */
export function waysTo(known: Knowledge, wanted: Wanted): Direction[] {
  return DIRECTIONS.filter((direction) => {
    const cell = cellAt(known, step(known.at, direction));
    return cell !== undefined && wanted(cell);
  });
}
