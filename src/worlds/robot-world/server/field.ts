import type { Random } from '../../../actors/random.js';
import type { Point } from '../../scene.js';
import type { Ground } from '../rules/index.js';
import { cellKey, ORIGIN, terrainOf, type Layout, type Terrain } from '../settings/terrain.js';

const GUESSES = 30;

/** Terrain and robots by cell, so that nothing costs more when there are more robots. */
export class Field<R> {
  readonly radius: number;
  readonly terrain: Terrain;
  private readonly occupants = new Map<number, R>();
  private readonly cells = new Map<R, number>();

  constructor(layout: Layout) {
    this.radius = layout.radius;
    this.terrain = terrainOf(layout);
  }

  readonly ground: Ground = (cell) => {
    if (Math.abs(cell.x) > this.radius || Math.abs(cell.y) > this.radius) return 'EDGE';
    const key = cellKey(cell);
    return this.occupants.has(key) ? 'ROBOT' : this.terrain.get(key);
  };

  get isFull(): boolean {
    return this.occupants.size + this.terrain.size >= (2 * this.radius + 1) ** 2;
  }

  robotAt(cell: Point): R | undefined {
    return this.occupants.get(cellKey(cell));
  }

  /** A mine in that cell is spent. */
  put(robot: R, cell: Point): void {
    const key = cellKey(cell);
    this.lift(robot);
    this.occupants.set(key, robot);
    this.cells.set(robot, key);
    if (this.terrain.get(key) === 'MINE') this.terrain.delete(key);
  }

  lift(robot: R): void {
    const key = this.cells.get(robot);
    if (key !== undefined) this.occupants.delete(key);
    this.cells.delete(robot);
  }

  layMine(cell: Point): void {
    this.terrain.set(cellKey(cell), 'MINE');
  }

  /** The origin if it is free, and otherwise any free cell. */
  freeCell(random: Random): Point | undefined {
    const side = 2 * this.radius + 1;
    const count = side * side;
    if (this.isFull) return undefined;
    let [cell, index] = [ORIGIN, 0];
    // In a crowded world guessing fails, and the cells are tried in turn.
    for (let tries = 0; this.ground(cell); tries++) {
      index = tries < GUESSES ? random.int(0, count - 1) : (index + 1) % count;
      cell = { x: (index % side) - this.radius, y: Math.floor(index / side) - this.radius };
    }
    return cell;
  }
}
