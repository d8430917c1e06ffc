import type { Random } from '../../../actors/random.js';
import { same, stepsBetween } from '../../../worlds/engines/compass.js';
import { follow, routeTo } from '../../../worlds/robot-world/checks/route.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { around, overlap } from '../../../worlds/robot-world/settings/terrain.js';
import { chartedAt, isMined } from '../../../worlds/robot-world/view/chart.js';
import { isOpen, type Memory } from '../../../worlds/robot-world/view/memory.js';
import type { Point } from '../../../worlds/scene.js';

// A robot finds its way over its chart, and steps only into cells that its last look showed.

const ROAMING_RADIUS = 10;
const CANDIDATES = 4;
/** Further than a robot usually sees mines: haste has its price. */
const MAX_STRIDE = 3;

export interface Situation {
  readonly memory: Memory;
  /** The cells that the robot last meant to drive over. */
  readonly route: readonly Point[];
  readonly random: Random;
}

/** The next action, if there is any, and the new route if it has changed. */
export interface Plan {
  readonly action?: Action | undefined;
  readonly route?: readonly Point[];
}

const strideOf = ({ chart }: Memory): number => Math.max(1, Math.min(MAX_STRIDE, chart.visibility));

/** Toward the nearest cell that is a goal: over a mine, if there is no other way. */
export function toward(memory: Memory, isGoal: (cell: Point) => boolean): Plan {
  const { state, chart } = memory;
  const route =
    routeTo(state, (cell) => isOpen(memory, cell), isGoal) ??
    routeTo(state, (cell) => isOpen(memory, cell) || isMined(chart, cell), isGoal) ??
    [];
  return { action: follow(state, route, strideOf(memory)), route };
}

/** On along the route, and after that to a place that the robot has not seen for long. */
export function roam({ memory, route, random }: Situation): Plan {
  const stride = strideOf(memory);
  const rest = route.slice(route.findIndex((cell) => same(cell, memory.state.position)) + 1);
  const isClear = rest.slice(0, stride).every((cell) => isOpen(memory, cell));
  const action = isClear && follow(memory.state, rest, stride);
  if (action) return { action, route: rest };
  const waypoint = stalest(memory, random);
  return toward(memory, (cell) => stepsBetween(cell, waypoint) <= 1);
}

function stalest({ state, chart }: Memory, random: Random): Point {
  const { west, south, east, north } = overlap(
    chart.bounds,
    around(state.position, ROAMING_RADIUS),
  );
  const draw = (): Point => ({ x: random.int(west, east), y: random.int(south, north) });
  const seen = (cell: Point): number => chartedAt(chart, cell)?.seen ?? 0;
  return Array.from({ length: CANDIDATES }, draw).reduce((a, b) => (seen(b) < seen(a) ? b : a));
}
