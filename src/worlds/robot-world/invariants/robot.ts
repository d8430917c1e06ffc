// What the spec promises of one robot's state, whatever the map.
import { Breach } from './breach.js';
import { COMPASS, step, written, type Heading } from './grid.js';
import type { Ok, State } from './replies.js';
import type { Move, Order } from './requests.js';

export const HITS_OF_A_MINE = 3;

/** A job's status in the reply that starts it, and from then on. */
export const JOBS = {
  repair: { started: 'REPAIR', underWay: 'REPAIRING' },
  reload: { started: 'RELOAD', underWay: 'RELOADING' },
  mine: { started: 'SETMINE', underWay: 'SETMINE' },
} as const;

const INVARIANT_OF = {
  status: 'status',
  position: 'movement',
  direction: 'movement',
  shields: 'shields',
  shots: 'shots',
} as const;
const FIELDS = ['status', 'position', 'direction', 'shields', 'shots'] as const;

export function isJob(verb: string): verb is keyof typeof JOBS {
  return Object.hasOwn(JOBS, verb);
}

export function rangeOfGun(mostShots: number): number {
  return [5, 5, 4, 3, 2][mostShots] ?? 1;
}

export function afterHits(state: State, hits: number): State {
  const left = (state.status === 'SETMINE' ? 0 : state.shields) - hits;
  return left < 0 ? { ...state, shields: 0, status: 'DEAD' } : { ...state, shields: left };
}

export function courseOf({ direction }: State, { verb }: Move): Heading {
  return verb === 'back' ? COMPASS[direction].back : direction;
}

/** How far a move went, if its reply is true. */
export function stepsTaken({ position }: State, { steps }: Move, { data, state }: Ok): number {
  if (data.message === 'Done') return steps;
  const { x, y } = state.position ?? position;
  return Math.min(steps, Math.abs(x - position.x) + Math.abs(y - position.y));
}

export function afterSteps(state: State, course: Heading, steps: number, message?: string): State {
  const moved = { ...state, position: step(state.position, course, steps) };
  if (message === 'Fell') return { ...moved, status: 'DEAD' };
  return message === 'Mine' ? afterHits(moved, HITS_OF_A_MINE) : moved;
}

/** The state that the reply to an order must tell, if its message is true. */
export function afterOrder(state: State, order: Order, reply: Ok): State {
  if ('steps' in order) {
    const steps = stepsTaken(state, order, reply);
    return afterSteps(state, courseOf(state, order), steps, reply.data.message);
  }
  if (order.verb === 'turn') return { ...state, direction: COMPASS[state.direction][order.side] };
  if (order.verb === 'fire') return { ...state, shots: Math.max(0, state.shots - 1) };
  return isJob(order.verb) ? { ...state, status: JOBS[order.verb].started } : state;
}

/**
 * Holds the state that a server told to the true one. The spec leaves open what a dead robot has
 * besides its status, and whether shields that are off read 0. The bundled server has no such choice.
 */
export function expectState(
  name: string,
  truth: State,
  told: Partial<State>,
  isBundled: boolean,
): void {
  const readsZero = truth.status === 'SETMINE' && (isBundled || told.shields === 0);
  const due = readsZero ? { ...truth, shields: 0 } : truth;
  for (const field of FIELDS) {
    if (!isSame(due[field], told[field])) {
      const detail = `${name} has the ${field} ${textOf(told[field])}, not ${textOf(due[field])}`;
      throw new Breach(INVARIANT_OF[field], detail);
    }
    if (truth.status === 'DEAD' && !isBundled) return;
  }
}

type Value = State[keyof State] | undefined;

function isSame(a: Value, b: Value): boolean {
  return typeof a === 'object' && typeof b === 'object' ? a.x === b.x && a.y === b.y : a === b;
}

function textOf(value: Value): string {
  return typeof value === 'object' ? written(value) : String(value ?? 'missing');
}
