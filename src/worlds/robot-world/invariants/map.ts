import type { Note } from '../notes.js';
import { Breach } from './breach.js';
import { THINGS, type Claim, type Thing } from './claims.js';
import { cellsBetween, keyOf, written, type Cell } from './grid.js';

export type Layout = Extract<Note, { type: 'layout' }>['layout'];

const UNSEEN: readonly Thing[] = ['NOTHING', 'OBSTACLE', 'PIT', 'MINE'];

/** What each cell may hold. Without a layout it starts blank, and each claim narrows it down. */
export class MapModel {
  /** The world is a square about the centre, whose coordinates run at least and at most this far. */
  private radius = { least: 0, most: Infinity };
  private occupants = new Map<number, string>();
  private terrain = new Map<number, readonly Thing[]>();
  private elsewhere = UNSEEN;

  constructor(layout?: Layout) {
    if (!layout) return;
    this.radius = { least: layout.radius, most: layout.radius };
    this.elsewhere = ['NOTHING'];
    for (const { type, west, south, east, north } of layout.features) {
      for (const cell of cellsBetween({ x: west, y: south }, { x: east, y: north })) {
        this.set(cell, type);
      }
    }
  }

  copy(): MapModel {
    const maps = { occupants: new Map(this.occupants), terrain: new Map(this.terrain) };
    return Object.assign(new MapModel(), this, maps);
  }

  /** The cells that are surely in the world, as far out as `limit`. */
  cells(limit: number): Iterable<Cell> {
    const reach = Math.min(this.radius.least, limit);
    return cellsBetween({ x: -reach, y: -reach }, { x: reach, y: reach });
  }

  /** No more than are free in a world whose layout is known, and 0 once half of it may be taken. */
  get roomyCells(): number {
    const all = (2 * this.radius.least + 1) ** 2;
    const free = all - this.occupants.size - this.terrain.size;
    return 2 * free > all ? free : 0;
  }

  thingsAt(cell: Cell): readonly Thing[] {
    const key = keyOf(cell);
    const ring = ringOf(cell);
    if (ring > this.radius.most) return ['EDGE'];
    if (this.occupants.has(key)) return ['ROBOT'];
    const things = this.terrain.get(key) ?? this.elsewhere;
    if (things.includes('OTHER')) return THINGS;
    return ring > this.radius.least ? [...things, 'EDGE'] : things;
  }

  mayHold(cell: Cell, ...things: readonly Thing[]): boolean {
    return this.thingsAt(cell).some((thing) => things.includes(thing));
  }

  /** `source` says who made the claims, such as `HAL's look`. */
  accept(claims: readonly Claim[], invariant: string, source: string): void {
    for (const { cell, oneOf } of claims) {
      // Nothing is known of what a world's own things do.
      if (this.elsewhere === UNSEEN && oneOf.includes('OTHER')) {
        this.set(cell, 'OTHER');
        continue;
      }
      const before = this.thingsAt(cell);
      if (before.every((thing) => oneOf.includes(thing))) continue;
      const left = before.filter((thing) => oneOf.includes(thing));
      if (left.length === 0) {
        const [claimed, known] = [oneOf.join(' or '), before.join(' or ')];
        const detail = `${source} puts ${claimed} at ${written(cell)}, where there is ${known}`;
        throw new Breach(invariant, detail);
      }
      if (before !== THINGS) this.narrow(cell, left);
    }
  }

  set(cell: Cell, ...oneOf: readonly Thing[]): void {
    this.terrain.set(keyOf(cell), oneOf);
  }

  robotAt(cell: Cell): string | undefined {
    return this.occupants.get(keyOf(cell));
  }

  enter(cell: Cell, name: string): void {
    this.occupants.set(keyOf(cell), name);
  }

  leave(cell: Cell): void {
    this.occupants.delete(keyOf(cell));
  }

  private narrow(cell: Cell, left: readonly Thing[]): void {
    const { least, most } = this.radius;
    const inside = left.filter((thing) => thing !== 'EDGE');
    if (inside.length === 0) this.radius = { least, most: ringOf(cell) - 1 };
    else this.set(cell, ...inside);
    if (!left.includes('EDGE')) this.radius = { least: Math.max(least, ringOf(cell)), most };
  }
}

function ringOf({ x, y }: Cell): number {
  return Math.max(Math.abs(x), Math.abs(y));
}
