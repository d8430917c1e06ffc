import { same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Hint, Reply } from '../codec.js';
import type { Settings } from '../settings.js';
import {
  cellsOf,
  FLOOR,
  GEAR,
  GOLD,
  inView,
  keyOf,
  LANTERN,
  PLAYER,
  scan,
  tileOf,
  UNSEEN,
  type Maze,
} from './maze.js';

export interface Player {
  /** Counts up in order of joining. */
  readonly id: number;
  readonly at: Point;
  readonly hitPoints: number;
  readonly gold: number;
  readonly gear: readonly string[];
}

/** One game's state at one moment. */
export interface Board {
  readonly settings: Settings;
  readonly maze: Maze;
  /** The map without its gold, and without what has been picked up. */
  readonly rows: readonly string[];
  /** Gold by `keyOf` its cell. It covers whatever else is there. */
  readonly piles: ReadonlyMap<number, number>;
  /** The living, in order of joining. */
  readonly players: readonly Player[];
}

export function boardOf(maze: Maze, settings: Settings): Board {
  const gold = cellsOf(maze.rows).filter(({ tile }) => tile === GOLD);
  const piles = new Map(gold.map((cell) => [keyOf(cell), 1]));
  const rows = maze.rows.map((row) => row.replaceAll(GOLD, FLOOR));
  return { settings, maze, rows, piles, players: [] };
}

export function playerWith({ players }: Board, id: number): Player | undefined {
  return players.find((player) => player.id === id);
}

export function playerAt({ players }: Board, cell: Point): Player | undefined {
  return players.find(({ at }) => same(at, cell));
}

export function topTile({ rows, piles }: Board, cell: Point): string {
  return piles.has(keyOf(cell)) ? GOLD : tileOf(rows, cell);
}

export function freeStarts(board: Board): Point[] {
  const taken = new Set(board.players.map(({ at }) => keyOf(at)));
  return board.maze.starts.filter((at) => !taken.has(keyOf(at)) && !board.piles.has(keyOf(at)));
}

function radiusOf({ settings }: Board, { gear }: Player): number {
  return settings.viewRadius + Number(gear.includes(LANTERN));
}

export function sees(board: Board, player: Player, { x, y }: Point): boolean {
  return inView(x - player.at.x, y - player.at.y, radiusOf(board, player));
}

/** The answer to LOOK. */
export function look(board: Board, id: number): Reply[] {
  const player = playerWith(board, id);
  if (!player) return [];
  const { at } = player;
  const radius = radiusOf(board, player);
  const rows = [];
  for (let dy = -radius; dy <= radius; dy++) {
    let row = '';
    for (let dx = -radius; dx <= radius; dx++) {
      const cell = { x: at.x + dx, y: at.y + dy };
      if (!inView(dx, dy, radius)) row += UNSEEN;
      else row += (playerAt(board, cell) ?? player) === player ? topTile(board, cell) : PLAYER;
    }
    rows.push(row);
  }
  const hints = board.settings.hints ? hintsFor(board, at, rows) : [];
  // The spec allows no RENDERHINT with fewer than two hints.
  const extra: Reply[] = hints.length > 1 ? [{ type: 'renderHint', hints }] : [];
  return [{ type: 'lookReply', rows }, ...extra];
}

function hintsFor(board: Board, centre: Point, rows: readonly string[]): Hint[] {
  const hints: Hint[] = [];
  scan(rows, centre, (cell, tile) => {
    const hint = (...words: unknown[]): unknown =>
      hints.push({ x: cell.x - centre.x, y: cell.y - centre.y, text: words.join(' ') });
    const player = playerAt(board, cell);
    if (player && tile === PLAYER) {
      hint('player', player.hitPoints, ...player.gear.map((item) => GEAR.get(item)));
    }
    if (tile === GOLD) hint('gold', board.piles.get(keyOf(cell)));
  });
  return hints;
}
