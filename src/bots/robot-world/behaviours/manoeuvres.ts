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
} from '../../../worlds/engines/compass.js';
import { breadthFirst, type Reached } from '../../../worlds/engines/search.js';
import type { Pose } from '../../../worlds/robot-world/checks/route.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { cellKey } from '../../../worlds/robot-world/settings/terrain.js';
import { chartedAt } from '../../../worlds/robot-world/view/chart.js';
import { isOpen, type Memory } from '../../../worlds/robot-world/view/memory.js';
import type { Point } from '../../../worlds/scene.js';

const MAX_STRIDE = 6;
const MAX_ACTIONS = 6;

interface Step extends Pose {
  readonly action?: Action;
}

/** Whether a look from one cell would show the other, as far as the chart says. */
export function isInSight({ chart }: Memory, from: Point, to: Point): boolean {
  const distance = stepsBetween(from, to);
  const way = HEADINGS.find((heading) => same(ahead(from, heading, distance), to));
  if (!way || distance > chart.visibility) return false;
  for (let steps = 1; steps < distance; steps++)
    if (chartedAt(chart, ahead(from, way, steps))?.feature === 'OBSTACLE') return false;
  return true;
}

/** Out of sight of all these places, and at least so many steps from each. */
export function isCover(
  memory: Memory,
  cell: Point,
  threats: readonly Point[],
  steps: number,
): boolean {
  return threats.every(
    (threat) => stepsBetween(cell, threat) >= steps && !isInSight(memory, threat, cell),
  );
}

export function toCover(
  memory: Memory,
  threats: readonly Point[],
  steps: number,
): Action | undefined {
  return quickest(memory, ({ position }) => isCover(memory, position, threats, steps), threats[0]);
}

/** Unseen to a cell from which the gun reaches: behind the target if it can be, or else at its side. */
export function toFlank(
  memory: Memory,
  target: Point,
  facing: Pose['direction'] | undefined,
): Action | undefined {
  const from = (turns: number): Action | undefined =>
    quickest(
      memory,
      ({ position }) => {
        const distance = stepsBetween(position, target);
        if (distance > rangeOf(memory.kit) || !isInSight(memory, position, target)) return false;
        const way = HEADINGS.find((heading) => same(ahead(target, heading, distance), position));
        return !facing || !way || turnsBetween(facing, way) >= turns;
      },
      target,
    );
  return from(2) ?? from(1) ?? from(0);
}

/** The first of the fewest actions that reach a goal, with no stop on the way in sight of `watcher`. */
function quickest(
  memory: Memory,
  isGoal: (pose: Pose) => boolean,
  watcher?: Point,
): Action | undefined {
  const { state, chart } = memory;
  const stride = Math.max(1, Math.min(MAX_STRIDE, chart.visibility));
  function* neighbours({ position, direction }: Step): Generator<Step> {
    const isSeen = watcher && isInSight(memory, watcher, position);
    if (isSeen && !same(position, state.position)) return;
    // Backing comes first, since it keeps the gun on whoever follows.
    for (const type of ['back', 'forward'] as const) {
      const heading = type === 'back' ? OPPOSITE[direction] : direction;
      for (let steps = 1; steps <= stride; steps++) {
        const cell = ahead(position, heading, steps);
        if (!isOpen(memory, cell) || (watcher && same(cell, watcher))) break;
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
    if (reached.steps > 0 && isGoal(reached.node)) return firstOf(reached);
  }
  return undefined;
}

function firstOf({ node, before }: Reached<Step>): Action | undefined {
  return before?.before ? firstOf(before) : node.action;
}
