import { printable } from '../../../actors/printable.js';
import { breadthFirst } from '../../engines/search.js';
import type { Point } from '../../scene.js';
import { DIRECTIONS } from '../codec.js';
import {
  cellsOf,
  EXIT,
  FLOOR,
  GOLD,
  keyOf,
  MAX_SIDE,
  step,
  tileOf,
  TILES,
  WALL,
  type Maze,
} from './maze.js';

const MAX_NAME_LENGTH = 60;
const HEADER = /^(name|win)\b[\s:=]*(.*)$/is;

export class MapError extends Error {}

/** Reads a map file, or throws a MapError that gives the line or the cause. */
export function parseMap(text: string): Maze {
  const headers = new Map<string, string>();
  const rows: string[] = [];
  for (const [index, written] of text.split('\n').entries()) {
    const line = written.trim();
    if (line === '') continue;
    const [, word, value = ''] = HEADER.exec(line) ?? [];
    const header = word?.toLowerCase();
    const problem = header ? headerProblem(header, value, headers) : rowProblem(line, rows);
    if (problem) throw new MapError(`line ${index + 1}: ${problem}`);
    if (header) headers.set(header, value);
    else rows.push(line);
  }
  if (rows.length === 0) throw new MapError('it has no rows of tiles');
  if (!headers.has('win')) throw new MapError('it has no line such as "win 2" to give the goal');
  const name = headers.get('name')?.replace(/\s+/g, ' ').slice(0, MAX_NAME_LENGTH) || 'Labyrinth';
  const goal = Number(headers.get('win'));
  return { name, goal, rows, starts: startsIn(rows, goal) };
}

function headerProblem(
  header: string,
  value: string,
  headers: ReadonlyMap<string, string>,
): string | undefined {
  if (headers.has(header)) return `a second "${header}" line`;
  if (header !== 'win' || /^\d{1,9}$/.test(value)) return undefined;
  return `"win" takes a whole number, not "${printable(value.slice(0, 20))}"`;
}

function rowProblem(row: string, above: readonly string[]): string | undefined {
  if (row.length > MAX_SIDE || above.length >= MAX_SIDE) {
    return `a map is at most ${MAX_SIDE} tiles wide and ${MAX_SIDE} high`;
  }
  const unknown = Array.from(row).find((tile) => !TILES.includes(tile));
  if (unknown) return `unknown tile "${printable(unknown)}"; the tiles are ${TILES.join(' ')}`;
  const width = above[0]?.length ?? row.length;
  if (row.length === width) return undefined;
  return `this row has ${row.length} tiles, and the first has ${width}`;
}

/** The parts of a map that walls keep apart, where they hold an exit. */
function regionsWithExits(rows: readonly string[]): Point[][] {
  const neighbours = (at: Point): Point[] =>
    DIRECTIONS.map((direction) => step(at, direction)).filter(
      (cell) => tileOf(rows, cell) !== WALL,
    );
  const reached = new Set<number>();
  return cellsOf(rows).flatMap(({ x, y, tile }) => {
    if (tile !== EXIT || reached.has(keyOf({ x, y }))) return [];
    const search = breadthFirst({ from: { x, y }, neighbours, keyOf });
    const region = Array.from(search, ({ node }) => node);
    for (const cell of region) reached.add(keyOf(cell));
    return [region];
  });
}

function startsIn(rows: readonly string[], goal: number): Point[] {
  const only = (tile: string, region: readonly Point[]): Point[] =>
    region.filter((cell) => tileOf(rows, cell) === tile);
  const regions = regionsWithExits(rows);
  if (regions.length === 0) throw new MapError('it has no exit (E)');
  const winnable = regions.filter((region) => only(GOLD, region).length >= goal);
  if (winnable.length === 0) {
    const most = regions.reduce((best, region) => Math.max(best, only(GOLD, region).length), 0);
    throw new MapError(`the goal is ${goal} gold, but only ${most} can be reached from an exit`);
  }
  const starts = winnable.flatMap((region) => only(FLOOR, region));
  if (starts.length > 0) return starts;
  throw new MapError('it has no floor (.) to start on from which the game can be won');
}
