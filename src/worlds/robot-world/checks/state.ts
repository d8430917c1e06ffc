// What the spec promises of a robot's state, whatever the map. It shares no code with the rules, so
// that it can check them.
import { ahead, LEFT_OF, OPPOSITE, RIGHT_OF, stepsBetween } from '../../engines/compass.js';
import { isJob, UNDER_WAY, type Move, type Ok, type Order, type State } from '../codec/messages.js';
import { formatPoint } from '../settings/terrain.js';

/** A broken promise. */
export interface Breach {
  readonly field: string;
  readonly expected: string;
  readonly got: string;
}

export function afterHits(state: State, hits: number): State {
  const shields = state.status === 'SETMINE' ? 0 : state.shields;
  return hits > shields ? { ...state, status: 'DEAD' } : { ...state, shields: shields - hits };
}

/** The state that follows from an order, if the reply's message is true. */
export function afterOrder(before: State, order: Order, reply: Ok): State {
  if (isJob(order.type)) return { ...before, status: UNDER_WAY[order.type] };
  switch (order.type) {
    case 'forward':
    case 'back':
      return afterMove(before, order, reply);
    case 'turn': {
      const turned = order.side === 'left' ? LEFT_OF : RIGHT_OF;
      return { ...before, direction: turned[before.direction] };
    }
    case 'fire':
      return { ...before, shots: Math.max(0, before.shots - 1) };
    default:
      return before;
  }
}

function afterMove(before: State, { type, steps }: Move, { data, state }: Ok): State {
  const heading = type === 'back' ? OPPOSITE[before.direction] : before.direction;
  const walked = stepsBetween(before.position, state.position ?? before.position);
  const taken = data.message === 'Done' ? steps : Math.min(steps, walked);
  const moved = { ...before, position: ahead(before.position, heading, taken) };
  if (data.message === 'Fell') return { ...moved, status: 'DEAD' };
  return data.message === 'Mine' ? afterHits(moved, 3) : moved;
}

/** The first way in which a state that was told differs from the true one. */
export function stateBreach(truth: State, told: Partial<State>): Breach | undefined {
  // A job has two spellings: REPAIR and REPAIRING.
  const stem = (status: string | undefined): string | undefined => status?.replace(/ING$/, '');
  const shields = truth.status === 'SETMINE' ? 0 : truth.shields;
  const status = differs('status', stem(truth.status), stem(told.status));
  if (status ?? truth.status === 'DEAD') return status;
  const position = told.position && formatPoint(told.position);
  return (
    differs('position', formatPoint(truth.position), position) ??
    differs('direction', truth.direction, told.direction) ??
    differs('shields', shields, told.shields) ??
    differs('shots', truth.shots, told.shots)
  );
}

/** What a reply leaves out is not held against it here. */
function differs<T extends string | number>(
  field: string,
  truth: T | undefined,
  told: T | undefined,
): Breach | undefined {
  if (told === undefined || told === truth) return undefined;
  return { field, expected: `${field} ${truth}`, got: `${field} ${told}` };
}
