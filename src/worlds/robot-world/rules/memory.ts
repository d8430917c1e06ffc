import { ahead, same, stepsBetween } from '../../engines/compass.js';
import { rememberKey } from '../../engines/recent.js';
import type { Point } from '../../scene.js';
import type { Data, Kit, Move, Ok, Order, Sighting, State } from '../codec/messages.js';
import { updated } from '../codec/responses.js';
import { cellKey, ORIGIN } from '../settings/terrain.js';
import { Chart, USUAL_VISIBILITY } from './chart.js';
import { headingOf } from './index.js';

/** For how many looks a cell is shunned where a move was stopped. */
const BUMP_LOOKS = 8;
const MAX_BUMPS = 100;

export const UNLAUNCHED: State = {
  position: ORIGIN,
  direction: 'NORTH',
  shields: 0,
  shots: 0,
  status: 'NORMAL',
};

/** All that a client has been told about its robot and the world. */
export class Memory {
  readonly chart = new Chart();
  state = UNLAUNCHED;
  kit: Kit = UNLAUNCHED;
  /** What the launch told of the world. */
  terms: Data = {};
  objects: readonly Sighting[] = [];
  /** The robots of the last look, nearest first. */
  foes: readonly Sighting[] = [];
  /** Where a robot was last seen, until that place is reached. */
  quarry: Point | undefined;
  private readonly bumps = new Map<number, number>();

  launched({ data, state }: Ok, asked: Kit): void {
    this.state = updated({ ...UNLAUNCHED, ...asked, position: data.position ?? ORIGIN }, state);
    this.kit = this.state;
    this.terms = data;
    this.chart.visibility = data.visibility ?? USUAL_VISIBILITY;
  }

  /** `order` is the last one given, which the message need not answer. */
  learn({ data: { message, objects }, state }: Ok, order?: Order): void {
    this.state = updated(this.state, state);
    if (message === undefined && objects) this.looked(objects);
    else if (message && order && 'steps' in order) this.moved(order, message);
  }

  /** Neither the chart, nor a robot in sight, nor a recent bump speaks against this cell. */
  readonly isOpen = (cell: Point): boolean => {
    if (!this.chart.isOpen(cell)) return false;
    const bumped = this.bumps.get(cellKey(cell)) ?? -Infinity;
    return (
      this.chart.looks - bumped > BUMP_LOOKS &&
      !this.foes.some((foe) => same(this.placeOf(foe), cell))
    );
  };

  placeOf({ direction, distance }: Sighting): Point {
    return ahead(this.state.position, direction, distance);
  }

  private looked(objects: readonly Sighting[]): void {
    const { chart, quarry } = this;
    chart.learn(this.state.position, objects);
    this.objects = objects;
    this.foes = objects
      .filter(({ type }) => type === 'ROBOT')
      .sort((a, b) => a.distance - b.distance);
    const [nearest] = this.foes;
    if (nearest) this.quarry = this.placeOf(nearest);
    else if (quarry && stepsBetween(quarry, this.state.position) <= 1) this.quarry = undefined;
  }

  private moved(order: Move, message: string): void {
    const { position, direction } = this.state;
    const heading = headingOf(order, direction);
    [this.objects, this.foes] = [[], []];
    if (/edge/i.test(message)) this.chart.markEdge(position, heading);
    else if (message === 'Obstructed') {
      rememberKey(this.bumps, cellKey(ahead(position, heading)), this.chart.looks, MAX_BUMPS);
    }
  }
}
