// A move takes as long as a turn however far it goes, so the champion counts actions and not cells.
import {
  ahead,
  HEADINGS,
  LEFT_OF,
  OPPOSITE,
  RIGHT_OF,
  same,
  stepsBetween,
  turnsBetween,
  type Heading,
} from '../../../worlds/engines/compass.js';
import { breadthFirst, type Reached } from '../../../worlds/engines/search.js';
import { turnToward, type Pose } from '../../../worlds/robot-world/checks/route.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { cellKey, contains } from '../../../worlds/robot-world/settings/terrain.js';
import { chartedAt } from '../../../worlds/robot-world/view/chart.js';
import { isOpen, type Memory } from '../../../worlds/robot-world/view/memory.js';
import type { Point } from '../../../worlds/scene.js';

const MAX_STRIDE = 6;
const MAX_ACTIONS = 6;
const COVER_STEPS = 3;
const FAR_STEPS = 10;

interface Step extends Pose {
  readonly action?: Action;
}

/** The heading from one cell to another that is in line with it. */
export function wayTo(from: Point, to: Point): Heading | undefined {
  return HEADINGS.find((heading) => same(ahead(from, heading, stepsBetween(from, to)), to));
}

/** Whether a look from one cell would show the other, as far as the chart says. */
export function isInSight({ chart }: Memory, from: Point, to: Point): boolean {
  const distance = stepsBetween(from, to);
  const way = wayTo(from, to);
  if (!way || distance > chart.visibility) return false;
  for (let steps = 1; steps < distance; steps++)
    if (chartedAt(chart, ahead(from, way, steps))?.feature === 'OBSTACLE') return false;
  return true;
}

/** How many cells one sees that way, and is seen from. */
function viewFrom({ chart }: Memory, cell: Point, way: Heading): number {
  const isClear = (next: Point): boolean =>
    contains(chart.bounds, next) && chartedAt(chart, next)?.feature !== 'OBSTACLE';
  let steps = 0;
  while (steps < chart.visibility && isClear(ahead(cell, way, steps + 1))) steps++;
  return steps;
}

/** A turn toward the line in which a robot is most likely to appear, unless the gun points there. */
export function toLongestView(memory: Memory): Action | undefined {
  const { position, direction } = memory.state;
  const view = (way: Heading): number => viewFrom(memory, position, way);
  const longest = HEADINGS.reduce((best, way) => (view(way) > view(best) ? way : best), direction);
  return longest === direction ? undefined : turnToward(direction, longest);
}

/** Out of the threat's sight, and not just round the corner. No action if the robot is there. */
export function toCover(memory: Memory, threat: Point): Action | undefined {
  for (const reached of posesFrom(memory, threat, false))
    if (isCover(memory, reached.node.position, threat)) return firstOf(reached);
  return undefined;
}

/** To the cover that is best for a long job: near, seen from few cells, and far from the threat. */
export function toShelter(memory: Memory, threat: Point): Action | undefined {
  let best: { readonly risk: number; readonly reached: Reached<Step> } | undefined;
  for (const reached of posesFrom(memory, threat)) {
    const { position } = reached.node;
    if (!isCover(memory, position, threat)) continue;
    const exposure = HEADINGS.reduce((sum, way) => sum + viewFrom(memory, position, way), 0);
    const risk = exposure + reached.steps - Math.min(FAR_STEPS, stepsBetween(position, threat)) / 2;
    if (!best || risk < best.risk) best = { risk, reached };
  }
  return best && firstOf(best.reached);
}

function isCover(memory: Memory, cell: Point, threat: Point): boolean {
  return stepsBetween(cell, threat) >= COVER_STEPS && !isInSight(memory, threat, cell);
}

/** Unseen to a cell from which the gun reaches: behind the target if it can be, or else at its side. */
export function toFlank(
  memory: Memory,
  target: Point,
  facing: Heading | undefined,
): Action | undefined {
  let best: { readonly turns: number; readonly reached: Reached<Step> } | undefined;
  for (const reached of posesFrom(memory, target)) {
    const { position } = reached.node;
    if (
      stepsBetween(position, target) > rangeOf(memory.kit) ||
      !isInSight(memory, position, target)
    )
      continue;
    const way = wayTo(target, position);
    const turns = facing && way ? turnsBetween(facing, way) : 2;
    if (!best || turns > best.turns) best = { turns, reached };
    if (turns === 2) break;
  }
  return best && firstOf(best.reached);
}

/** Where a few actions lead, the fewest first. With `unseen`, no stop on the way is in sight of `watcher`. */
function* posesFrom(memory: Memory, watcher: Point, unseen = true): Generator<Reached<Step>> {
  const { state, chart } = memory;
  const stride = Math.max(1, Math.min(MAX_STRIDE, chart.visibility));
  function* neighbours({ position, direction }: Step): Generator<Step> {
    const isSeen = unseen && isInSight(memory, watcher, position);
    if (isSeen && !same(position, state.position)) return;
    // Backing comes first, since it keeps the gun on whoever follows.
    for (const type of ['back', 'forward'] as const) {
      const heading = type === 'back' ? OPPOSITE[direction] : direction;
      for (let steps = 1; steps <= stride; steps++) {
        const cell = ahead(position, heading, steps);
        if (!isOpen(memory, cell) || same(cell, watcher)) break;
        yield { position: cell, direction, action: { type, steps } };
      }
    }
    yield { position, direction: LEFT_OF[direction], action: { type: 'turn', side: 'left' } };
    yield { position, direction: RIGHT_OF[direction], action: { type: 'turn', side: 'right' } };
  }
  const keyOf = ({ position, direction }: Step): number =>
    4 * cellKey(position) + HEADINGS.indexOf(direction);
  for (const reached of breadthFirst<Step>({ from: state, neighbours, keyOf })) {
    if (reached.steps > MAX_ACTIONS) break;
    yield reached;
  }
}

function firstOf({ node, before }: Reached<Step>): Action | undefined {
  return before?.before ? firstOf(before) : node.action;
}
