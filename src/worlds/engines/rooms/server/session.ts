import { blame, type Effect } from '../../../../actors/effects.js';
import type { ClientId } from './state.js';

// The words in which the chat worlds' session machines are written.

export interface SessionInput<State> {
  readonly me: ClientId;
  readonly server: State;
}

/** The `types` of a session's `setup`. `Own` is what its context has besides its input. */
export function sessionTypes<M, State, Own = unknown, Heard = M>(): {
  input?: SessionInput<State>;
  context?: SessionInput<State> & Own;
  events?: Heard;
  emitted?: Effect<M>;
} {
  return {};
}

/** Each session's own `reply` action knows how its protocol words an answer. */
export const reply = <const R>(params: R) => ({ type: 'reply', params }) as const;

/** When the guard holds, the request gets this answer and has no effect. */
export const refuse = <const G, const R>(guard: G, answer: R) =>
  ({ guard, actions: reply(answer) }) as const;

/** The same, for a request that breaks a rule of the protocol. */
export const reject = <const G, const R>(guard: G, answer: R, rule: string) =>
  ({ guard, actions: [blame(rule), reply(answer)] }) as const;

/** The same, for a name that is in use. Each session's own `probeHolders` knows where its protocol has the name. */
export const refuseName = <const G, const R>(guard: G, answer: R) =>
  ({ guard, actions: ['probeHolders', reply(answer)] }) as const;

/** One transition for each of several requests. */
export function onEach<K extends string, const T>(
  types: readonly K[],
  transition: T,
): { [_ in K]?: T } {
  const transitions: { [_ in K]?: T } = {};
  for (const type of types) transitions[type] = transition;
  return transitions;
}
