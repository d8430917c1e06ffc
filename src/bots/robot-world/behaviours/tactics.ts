import type { Random } from '../../../actors/random.js';
import { ahead, OPPOSITE, stepsBetween, type Heading } from '../../../worlds/engines/compass.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import type { Memory } from '../../../worlds/robot-world/rules/memory.js';
import { turnToward } from '../../../worlds/robot-world/rules/route.js';
import { around, cellsOf } from '../../../worlds/robot-world/settings/terrain.js';
import type { Navigator } from './navigation.js';

export interface Situation {
  readonly memory: Memory;
  readonly navigator: Navigator;
  readonly random: Random;
}

/** An action, if the situation calls for this tactic. */
export type Tactic = (situation: Situation) => Action | undefined;

const CHARGE_STEPS = 4;
const DANGER_STEPS = 3;

/** How many steps, up to `most`, the way is known to be clear. */
function clearSteps({ state, chart, isOpen }: Memory, heading: Heading, most: number): number {
  const limit = Math.min(most, Math.max(1, chart.visibility));
  let steps = 0;
  while (steps < limit && isOpen(ahead(state.position, heading, steps + 1))) steps++;
  return steps;
}

function drive(memory: Memory, type: 'forward' | 'back', most: number): Action | undefined {
  const { direction } = memory.state;
  const steps = clearSteps(memory, type === 'back' ? OPPOSITE[direction] : direction, most);
  return steps > 0 ? { type, steps } : undefined;
}

export function sometimes(probability: number, tactic: Tactic): Tactic {
  return (situation) => (situation.random.chance(probability) ? tactic(situation) : undefined);
}

/** Fires at a robot in range, or turns to one. */
export const shoot: Tactic = ({ memory: { state, kit, foes } }) => {
  const targets = foes.filter(({ distance }) => distance <= rangeOf(kit));
  const [nearest] = targets;
  if (!nearest || state.shots < 1) return undefined;
  const facing = targets.some(({ direction }) => direction === state.direction);
  return facing ? { type: 'fire' } : turnToward(state.direction, nearest.direction);
};

/** An empty gun is reloaded at once, and a half-empty one when nobody is in sight. */
export const reload: Tactic = ({ memory: { state, kit, foes } }) =>
  state.shots < kit.shots && (state.shots < 1 || foes.length === 0)
    ? { type: 'reload' }
    : undefined;

/** A robot is helpless while it repairs, so it waits until it is badly hurt and alone. */
export const repair: Tactic = ({ memory: { state, kit, foes } }) =>
  state.shields < kit.shields / 2 && foes.length === 0 ? { type: 'repair' } : undefined;

/** Straight at the nearest robot, until it is in range. */
export const charge: Tactic = ({ memory }) => {
  const {
    state,
    kit,
    foes: [foe],
  } = memory;
  const gap = foe ? foe.distance - rangeOf(kit) : 0;
  if (!foe || gap < 1 || clearSteps(memory, foe.direction, gap) < gap) return undefined;
  return foe.direction === state.direction
    ? drive(memory, 'forward', Math.min(gap, CHARGE_STEPS))
    : turnToward(state.direction, foe.direction);
};

/** To where a robot was last seen. */
export const pursue: Tactic = ({ memory: { quarry }, navigator }) =>
  quarry && navigator.toward((cell) => stepsBetween(cell, quarry) <= 1);

/** Backs away from a robot ahead, as far as its own gun still reaches. */
export const backOff: Tactic = ({ memory }) => {
  const foe = memory.foes.find(({ direction }) => direction === memory.state.direction);
  return foe && drive(memory, 'back', Math.min(2, rangeOf(memory.kit) - foe.distance));
};

/** Gets out of the line of a robot that is near. */
export const dodge: Tactic = ({ memory, navigator }) => {
  const [foe] = memory.foes;
  if (!foe || foe.distance > DANGER_STEPS) return undefined;
  const { x, y } = memory.placeOf(foe);
  return navigator.toward((cell) => Math.abs(cell.x - x) > 1 && Math.abs(cell.y - y) > 1);
};

export function whenWeak(tactic: Tactic): Tactic {
  return (situation) => (situation.memory.state.shields < 1 ? tactic(situation) : undefined);
}

/** Only unseen, with room to step off, and apart from other mines so that it walls nothing in. */
export const layMine: Tactic = ({ memory }) => {
  const { state, chart, foes } = memory;
  if (foes.length > 0 || clearSteps(memory, state.direction, 2) < 2) return undefined;
  const crowded = cellsOf(around(state.position, 1)).some(
    (cell) => chart.at(cell)?.feature === 'MINE',
  );
  return crowded ? undefined : { type: 'mine' };
};

export const roam: Tactic = ({ navigator }) => navigator.roam();

export const turn: Tactic = ({ random }) => ({
  type: 'turn',
  side: random.pick(['left', 'right']),
});

/** Any action at all, but not into what it can see. */
export const wander: Tactic = ({ memory, random }) =>
  random.chance(0.6)
    ? drive(memory, random.chance(0.8) ? 'forward' : 'back', random.int(1, 3))
    : random.pick<Action>([{ type: 'fire' }, { type: 'fire' }, { type: 'turn', side: 'left' }]);
