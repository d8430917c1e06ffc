import { ahead, OPPOSITE, stepsBetween, type Heading } from '../../../worlds/engines/compass.js';
import { turnToward } from '../../../worlds/robot-world/checks/route.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { around, cellsOf } from '../../../worlds/robot-world/settings/terrain.js';
import { isMined } from '../../../worlds/robot-world/view/chart.js';
import { isOpen, placeOf, type Memory } from '../../../worlds/robot-world/view/memory.js';
import { toward, type Plan, type Situation } from './navigation.js';

/** What a robot does next, in one of its states. */
export type Tactic = (situation: Situation) => Plan;

const CHARGE_STEPS = 4;
const DANGER_STEPS = 3;

/** How many steps, up to `most`, the way is known to be clear. */
function clearSteps(memory: Memory, heading: Heading, most: number): number {
  const { state, chart } = memory;
  const limit = Math.min(most, Math.max(1, chart.visibility));
  let steps = 0;
  while (steps < limit && isOpen(memory, ahead(state.position, heading, steps + 1))) steps++;
  return steps;
}

function drive(memory: Memory, type: 'forward' | 'back', most: number): Action | undefined {
  const { direction } = memory.state;
  const steps = clearSteps(memory, type === 'back' ? OPPOSITE[direction] : direction, most);
  return steps > 0 ? { type, steps } : undefined;
}

/** Fires at a robot in range, or turns to the nearest. */
export const shoot: Tactic = ({ memory: { state, kit, foes } }) => {
  const targets = foes.filter(({ distance }) => distance <= rangeOf(kit));
  const facing = targets.some(({ direction }) => direction === state.direction);
  return {
    action: facing
      ? { type: 'fire' }
      : targets[0] && turnToward(state.direction, targets[0].direction),
  };
};

/** Straight at the nearest robot, until it is in range. */
export const charge: Tactic = ({ memory }) => {
  const { state, kit, foes } = memory;
  const [foe] = foes;
  const gap = foe ? foe.distance - rangeOf(kit) : 0;
  if (!foe || gap < 1 || clearSteps(memory, foe.direction, gap) < gap) return {};
  if (foe.direction !== state.direction)
    return { action: turnToward(state.direction, foe.direction) };
  return { action: drive(memory, 'forward', Math.min(gap, CHARGE_STEPS)) };
};

/** To where a robot was last seen. */
export const pursue: Tactic = ({ memory }) => {
  const { quarry } = memory;
  return quarry ? toward(memory, (cell) => stepsBetween(cell, quarry) <= 1) : {};
};

/** Backs away from a robot ahead, as far as its own gun still reaches. */
export const backOff: Tactic = ({ memory }) => {
  const foe = memory.foes.find(({ direction }) => direction === memory.state.direction);
  return { action: foe && drive(memory, 'back', Math.min(2, rangeOf(memory.kit) - foe.distance)) };
};

/** Gets out of the line of a robot that is near. */
export const dodge: Tactic = ({ memory }) => {
  const [foe] = memory.foes;
  if (!foe || foe.distance > DANGER_STEPS) return {};
  const { x, y } = placeOf(memory.state, foe);
  return toward(memory, (cell) => Math.abs(cell.x - x) > 1 && Math.abs(cell.y - y) > 1);
};

/** Any action at all, but not into what it can see. */
export const wander: Tactic = ({ memory, random }) => ({
  action: random.chance(0.6)
    ? drive(memory, random.chance(0.8) ? 'forward' : 'back', random.int(1, 3))
    : random.pick<Action>([{ type: 'fire' }, { type: 'fire' }, { type: 'turn', side: 'left' }]),
});

/** Only unseen, with room to step off, and apart from other mines so that it walls nothing in. */
export function isPlaceForMine(memory: Memory): boolean {
  const { state, chart, foes } = memory;
  if (foes.length > 0 || clearSteps(memory, state.direction, 2) < 2) return false;
  return !cellsOf(around(state.position, 1)).some((cell) => isMined(chart, cell));
}
