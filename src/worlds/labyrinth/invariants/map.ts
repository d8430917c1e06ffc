import type { Point } from '../../scene.js';
import type { Settings } from '../settings.js';
import { beside, Chart, keyOf } from './chart.js';
import { Breach } from './vantage.js';

type Cell = Point & { readonly tile: string };

const count = (cells: readonly Cell[], wanted: string): number =>
  cells.filter(({ tile }) => tile === wanted).length;

/** A game's map, as the server's note gives it. */
export class MapModel {
  readonly chart: Chart;
  /** The floor from which the game can be won. */
  readonly starts: readonly Point[];
  /** The parts that walls keep apart. */
  private readonly regions: Cell[][] = [];

  constructor(
    private readonly rows: readonly string[],
    readonly goal: number,
  ) {
    this.chart = new Chart(rows);
    const reached = new Set<number>();
    const reach = ({ x, y }: Point, region: Cell[]): void => {
      const tile = rows[y]?.[x] ?? '#';
      if (tile === '#' || reached.has(keyOf({ x, y }))) return;
      reached.add(keyOf({ x, y }));
      region.push({ x, y, tile });
    };
    for (const [y, row] of rows.entries()) {
      for (let x = 0; x < row.length; x++) {
        const region: Cell[] = [];
        reach({ x, y }, region);
        for (const cell of region) for (const way of 'NESW') reach(beside(cell, way), region);
        if (region.length > 0) this.regions.push(region);
      }
    }
    this.starts = this.regions
      .filter((region) => count(region, 'E') > 0 && count(region, 'G') >= goal)
      .flatMap((region) => region.filter(({ tile }) => tile === '.'));
  }

  check(settings: Settings): void {
    const fault = this.faultFor(settings);
    if (fault) throw new Breach('right-map', { peer: 'the map' }, fault);
  }

  private faultFor({ map, width, height, goal, players }: Settings): string | undefined {
    const { rows, regions } = this;
    if (this.goal !== (map?.goal ?? goal)) return `has a goal of ${this.goal}`;
    if (map) return rows.join() === map.rows.join() ? undefined : 'is not the one that was set';
    if (rows.length !== height || rows.some((row) => row.length !== width))
      return `is not ${width} by ${height}`;
    const [cells = [], ...pockets] = regions;
    if (pockets.length > 0) return 'has a sealed pocket';
    const missing = [...'.EHSAL'].find((tile) => count(cells, tile) === 0);
    if (missing) return `has no ${missing}`;
    // However the players share it out, one of them must reach the goal.
    return Math.ceil(count(cells, 'G') / players) < goal ? 'has too little gold' : undefined;
  }
}
