import type { Random } from '../../../actors/random.js';
import { same, stepsBetween } from '../../../worlds/engines/compass.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import type { Memory } from '../../../worlds/robot-world/rules/memory.js';
import { follow, routeTo } from '../../../worlds/robot-world/rules/route.js';
import { around, overlap } from '../../../worlds/robot-world/settings/terrain.js';
import type { Point } from '../../../worlds/scene.js';

const ROAMING_RADIUS = 10;
const CANDIDATES = 4;
/** Further than a robot usually sees mines: haste has its price. */
const MAX_STRIDE = 3;

/** Finds a robot's way over its chart. It steps only into cells that its last look showed. */
export class Navigator {
  private route: Point[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly random: Random,
  ) {}

  /** One action toward the nearest cell that is a goal: over a mine, if there is no other way. */
  toward(isGoal: (cell: Point) => boolean): Action | undefined {
    const { state, chart, isOpen } = this.memory;
    const isOpenOrMined = (cell: Point): boolean =>
      isOpen(cell) || chart.at(cell)?.feature === 'MINE';
    this.route = routeTo(state, isOpen, isGoal) ?? routeTo(state, isOpenOrMined, isGoal) ?? [];
    return follow(state, this.route, this.stride);
  }

  /** Goes on along its route, and after that to a place that it has not seen for long. */
  roam(): Action | undefined {
    const onward = this.onward();
    if (onward) return onward;
    const waypoint = this.stalest();
    return this.toward((cell) => stepsBetween(cell, waypoint) <= 1);
  }

  private get stride(): number {
    return Math.max(1, Math.min(MAX_STRIDE, this.memory.chart.visibility));
  }

  private onward(): Action | undefined {
    const { stride } = this;
    const { state, isOpen } = this.memory;
    this.route.splice(0, this.route.findIndex((cell) => same(cell, state.position)) + 1);
    return this.route.slice(0, stride).every(isOpen)
      ? follow(state, this.route, stride)
      : undefined;
  }

  private stalest(): Point {
    const { random } = this;
    const { state, chart } = this.memory;
    const { west, south, east, north } = overlap(
      chart.bounds,
      around(state.position, ROAMING_RADIUS),
    );
    const draw = (): Point => ({ x: random.int(west, east), y: random.int(south, north) });
    const seen = (cell: Point): number => chart.at(cell)?.seen ?? 0;
    return Array.from({ length: CANDIDATES }, draw).reduce((a, b) => (seen(b) < seen(a) ? b : a));
  }
}
