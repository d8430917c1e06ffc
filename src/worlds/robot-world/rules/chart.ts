import { ahead, HEADINGS, type Heading } from '../../engines/compass.js';
import { rememberKey } from '../../engines/recent.js';
import type { Point } from '../../scene.js';
import type { Sighting } from '../codec/messages.js';
import { MAX_VISIBILITY } from '../settings/index.js';
import {
  around,
  cellKey,
  contains,
  including,
  MAX_COORDINATE,
  ORIGIN,
  overlap,
  type Area,
  type Feature,
} from '../settings/terrain.js';
import { mineSight } from './index.js';

export const MAX_CHARTED_CELLS = 50_000;
/** For a server that does not say. */
export const USUAL_VISIBILITY = 10;

const SIDES = { NORTH: 'north', EAST: 'east', SOUTH: 'south', WEST: 'west' } as const;
const EVERYWHERE = around(ORIGIN, MAX_COORDINATE);

export interface Charted {
  feature: Feature | undefined;
  /** The number of the look that last showed it. */
  seen: number;
}

/** A map that a client draws from its looks. */
export class Chart {
  /** Shrinks as the edges are found. */
  bounds: Area = EVERYWHERE;
  /** Holds every cell that it has looked from. */
  visited: Area | undefined;
  visibility = USUAL_VISIBILITY;
  looks = 0;
  private readonly cells = new Map<number, Charted>();

  at(cell: Point): Charted | undefined {
    return this.cells.get(cellKey(cell));
  }

  /** As far as is known, a robot can stand there. */
  isOpen(cell: Point): boolean {
    return contains(this.bounds, cell) && !this.at(cell)?.feature;
  }

  mark(cell: Point, feature: Feature | undefined): void {
    const known = this.at(cell);
    if (!known)
      rememberKey(this.cells, cellKey(cell), { feature, seen: this.looks }, MAX_CHARTED_CELLS);
    else [known.feature, known.seen] = [feature, this.looks];
  }

  /** The world goes no further that way than this cell. */
  markEdge(last: Point, direction: Heading): void {
    const limit = direction === 'NORTH' || direction === 'SOUTH' ? last.y : last.x;
    this.bounds = overlap(this.bounds, { ...EVERYWHERE, [SIDES[direction]]: limit });
  }

  learn(from: Point, objects: readonly Sighting[]): void {
    this.looks++;
    this.visited = including(this.visited ?? around(from, 0), from);
    this.mark(from, undefined);
    for (const direction of HEADINGS) {
      this.learnLine(
        from,
        direction,
        objects.filter((seen) => seen.direction === direction),
      );
    }
  }

  private learnLine(from: Point, direction: Heading, line: readonly Sighting[]): void {
    const edge = line.find(({ type }) => type === 'EDGE');
    if (edge) this.markEdge(ahead(from, direction, edge.distance), direction);
    const reach = Math.min(this.visibility, MAX_VISIBILITY, edge?.distance ?? Infinity);
    for (let steps = 1; steps <= reach; steps++) {
      const cell = ahead(from, direction, steps);
      const type = line.find((seen) => seen.distance === steps && seen !== edge)?.type;
      // A mine that is too far off to show may still be there.
      const hidden =
        !type && steps > mineSight(this.visibility) && this.at(cell)?.feature === 'MINE';
      this.mark(cell, hidden ? 'MINE' : type === 'ROBOT' || type === 'EDGE' ? undefined : type);
      if (type === 'ROBOT' || type === 'OBSTACLE') break;
    }
  }
}
