import { ahead, HEADINGS, type Heading } from '../../engines/compass.js';
import { rememberKey } from '../../engines/recent.js';
import type { Point } from '../../scene.js';
import type { Sighting } from '../codec/messages.js';
import { mineSight } from '../rules/index.js';
import { MAX_VISIBILITY } from '../settings/index.js';
import {
  around,
  cellKey,
  including,
  MAX_COORDINATE,
  ORIGIN,
  overlap,
  type Area,
  type Feature,
} from '../settings/terrain.js';

/** Cells are kept in square tiles, so that a look copies only the few that it crosses. */
const TILE_SIDE = 8;
export const MAX_CHARTED_TILES = 2000;
/** For a server that does not say. */
export const USUAL_VISIBILITY = 10;

const SIDES = { NORTH: 'north', EAST: 'east', SOUTH: 'south', WEST: 'west' } as const;
const EVERYWHERE = around(ORIGIN, MAX_COORDINATE);

export interface Charted {
  readonly feature: Feature | undefined;
  /** The number of the look that last showed it. */
  readonly seen: number;
}

type Tile = (Charted | undefined)[];

/** A map that a client draws from its looks. */
export interface Chart {
  /** Shrinks as the edges are found. */
  readonly bounds: Area;
  /** Holds every cell that it has looked from. */
  readonly visited?: Area;
  readonly visibility: number;
  readonly looks: number;
  readonly tiles: ReadonlyMap<number, Readonly<Tile>>;
}

export const BLANK_CHART: Chart = {
  bounds: EVERYWHERE,
  visibility: USUAL_VISIBILITY,
  looks: 0,
  tiles: new Map(),
};

const tileKey = ({ x, y }: Point): number =>
  cellKey({ x: Math.floor(x / TILE_SIDE), y: Math.floor(y / TILE_SIDE) });
const placeInTile = ({ x, y }: Point): number =>
  (x & (TILE_SIDE - 1)) * TILE_SIDE + (y & (TILE_SIDE - 1));

export function chartedAt({ tiles }: Chart, cell: Point): Charted | undefined {
  return tiles.get(tileKey(cell))?.[placeInTile(cell)];
}

export function isMined(chart: Chart, cell: Point): boolean {
  return chartedAt(chart, cell)?.feature === 'MINE';
}

/** The world goes no further that way than this cell. */
export function withEdge(bounds: Area, last: Point, direction: Heading): Area {
  const limit = direction === 'NORTH' || direction === 'SOUTH' ? last.y : last.x;
  if (bounds[SIDES[direction]] === limit) return bounds;
  return overlap(bounds, { ...EVERYWHERE, [SIDES[direction]]: limit });
}

export function withLook(chart: Chart, from: Point, objects: readonly Sighting[]): Chart {
  const { visibility } = chart;
  const looks = chart.looks + 1;
  const tiles = new Map(chart.tiles);
  const copies = new Map<number, Tile>();
  const empty = { feature: undefined, seen: looks };
  const mark = (cell: Point, feature: Feature | undefined): void => {
    const key = tileKey(cell);
    let tile = copies.get(key);
    if (!tile) {
      copies.set(key, (tile = tiles.get(key)?.slice() ?? new Array<undefined>(TILE_SIDE ** 2)));
      rememberKey(tiles, key, tile, MAX_CHARTED_TILES);
    }
    tile[placeInTile(cell)] = feature ? { feature, seen: looks } : empty;
  };
  let { bounds } = chart;
  mark(from, undefined);
  for (const direction of HEADINGS) {
    const line = objects.filter((seen) => seen.direction === direction);
    const edge = line.find(({ type }) => type === 'EDGE');
    if (edge) bounds = withEdge(bounds, ahead(from, direction, edge.distance), direction);
    const reach = Math.min(visibility, MAX_VISIBILITY, edge?.distance ?? Infinity);
    for (let steps = 1; steps <= reach; steps++) {
      const cell = ahead(from, direction, steps);
      const type = line.find((seen) => seen.distance === steps && seen !== edge)?.type;
      // A mine that is too far off to show may still be there.
      const hidden = !type && steps > mineSight(visibility) && isMined(chart, cell);
      mark(cell, hidden ? 'MINE' : type === 'ROBOT' || type === 'EDGE' ? undefined : type);
      if (type === 'ROBOT' || type === 'OBSTACLE') break;
    }
  }
  const visited = including(chart.visited ?? around(from, 0), from);
  return { bounds, visited, visibility, looks, tiles };
}
