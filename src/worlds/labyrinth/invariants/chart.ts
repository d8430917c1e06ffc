import type { Point } from '../../scene.js';

// Tiles go by their symbols in the spec: # wall, . floor, E exit, G gold, H health, S sword,
// A armour, L lantern, P player and X unseen.

/** What a cell may hold, for all that is known. */
export interface Square {
  /** Each tile that it may be. Gold covers the tile. */
  tiles: string;
  leastGold: number;
  mostGold: number;
  /** Whether a view showed a player from another chart here, and at which `Chart.stirs`. */
  stranger?: { readonly isThere: boolean; readonly stirs: number };
}

export const keyOf = ({ x, y }: Point): number => x * 100_003 + y;

export function beside({ x, y }: Point, direction: string): Point {
  if (direction === 'N' || direction === 'S') return { x, y: direction === 'N' ? y - 1 : y + 1 };
  return { x: direction === 'W' ? x - 1 : x + 1, y };
}

/** Keeps only these tiles, and says whether any is left. */
export function narrow(square: Square, tiles: string): boolean {
  if (square.tiles.length === 1) return tiles.includes(square.tiles);
  square.tiles = [...square.tiles].filter((tile) => tiles.includes(tile)).join('');
  return square.tiles !== '';
}

export const OPEN = '.EHSAL';

/** Takes in what lies on top of a square, and says whether that can be so. */
export function learn(square: Square, symbol: string): boolean {
  if (symbol === 'G') square.leastGold = Math.max(1, square.leastGold);
  else square.mostGold = 0;
  return square.leastGold <= square.mostGold && narrow(square, symbol === 'G' ? OPEN : symbol);
}

/**
 * The maze, in the coordinates of the players who share it. Where a note gives the map, all share
 * one that is complete. Otherwise each starts with an empty one, and two become one when their
 * players meet.
 */
export class Chart {
  /** How often a player from another chart has moved, come or gone. */
  stirs = 0;
  private readonly squares = new Map<number, Square & Point>();

  constructor(private readonly rows?: readonly string[]) {}

  at({ x, y }: Point): Square {
    const known = this.squares.get(keyOf({ x, y }));
    if (known) return known;
    const tile = this.rows && (this.rows[y]?.[x] ?? '#');
    const gold = tile === 'G' ? 1 : 0;
    const tiles = gold ? '.' : (tile ?? `#${OPEN}`);
    const square = { x, y, tiles, leastGold: gold, mostGold: tile ? gold : Infinity };
    this.squares.set(keyOf(square), square);
    return square;
  }

  /** A player from another chart has picked something up, who knows where. */
  mayHaveLost(item: string): void {
    for (const square of this.squares.values()) {
      if (item === 'G') square.leastGold = 0;
      else if (square.tiles.includes(item) && !square.tiles.includes('.')) square.tiles += '.';
    }
  }

  mayHaveGained(gold: number): void {
    for (const square of this.squares.values()) square.mostGold += gold;
  }

  /** Adds what another chart knows. `place` turns its coordinates into these. */
  absorb(other: Chart, place: (cell: Point) => Point): void {
    this.stirs++;
    for (const known of other.squares.values()) {
      const square = this.at(place(known));
      narrow(square, known.tiles);
      square.leastGold = Math.max(square.leastGold, known.leastGold);
      square.mostGold = Math.min(square.mostGold, known.mostGold);
    }
  }
}
