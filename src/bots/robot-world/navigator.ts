import type { Random } from '../../actors/random.js';
import { same, stepsBetween } from '../../worlds/engines/compass.js';
import type { Memory } from '../../worlds/robot-world/memory.js';
import type { Action } from '../../worlds/robot-world/messages.js';
import { follow, routeTo } from '../../worlds/robot-world/route.js';
import { mineSight } from '../../worlds/robot-world/rules.js';
import { around, overlap } from '../../worlds/robot-world/terrain.js';
import type { Point } from '../../worlds/scene.js';

const ROAMING_RADIUS = 10;
const CANDIDATES = 4;
const MAX_STRIDE = 3;

/** Finds a robot's way over its chart. It only ever steps where its last look showed the way clear. */
export class Navigator {
  private route: Point[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly random: Random,
  ) {}

  /** One action toward the nearest cell that is a goal. */
  toward(isGoal: (cell: Point) => boolean): Action | undefined {
    this.route = routeTo(this.memory.state, this.memory.isOpen, isGoal) ?? [];
    return this.onward();
  }

  /** Goes on along its route, and after that to a place that it has not seen for long. */
  roam(): Action | undefined {
    const onward = this.onward();
    if (onward) return onward;
    const waypoint = this.stalest();
    return this.toward((cell) => stepsBetween(cell, waypoint) <= 1);
  }

  private onward(): Action | undefined {
    const { state, chart, isOpen } = this.memory;
    const stride = Math.max(1, Math.min(MAX_STRIDE, mineSight(chart.visibility)));
    this.route.splice(0, this.route.findIndex((cell) => same(cell, state.position)) + 1);
    return this.route.slice(0, stride).every(isOpen) ? follow(state, this.route, stride) : undefined;
  }

  private stalest(): Point {
    const { random } = this;
    const { state, chart } = this.memory;
    const { west, south, east, north } = overlap(chart.bounds, around(state.position, ROAMING_RADIUS));
    const draw = (): Point => ({ x: random.int(west, east), y: random.int(south, north) });
    const seen = (cell: Point): number => chart.at(cell)?.seen ?? 0;
    return Array.from({ length: CANDIDATES }, draw).reduce((a, b) => (seen(b) < seen(a) ? b : a));
  }
}
