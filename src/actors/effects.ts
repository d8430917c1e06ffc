import { emit, type AnyEventObject, type MachineContext } from 'xstate';
import type { Tagged } from './journal.js';

/** What any machine may emit for its host to write in the journal. */
export type Report<N = never> =
  | { type: 'note'; note: N }
  | { type: 'log'; text: string }
  /** A rule of the protocol was broken, by the machine's own peer unless another is named. */
  | { type: 'blame'; rule: string; peer?: string };

/** What a machine that has a peer may emit. */
export type Effect<Out, N = never> = { type: 'send'; message: Out } | Report<N>;

/** A value, or the function that makes it from an action's `context` and `event`. */
type Computed<Args, T> = T | ((args: Args) => T);

/**
 * An action that fits any machine that may emit an `Emitted`. XState checks that by
 * `_out_TEmitted`.
 */
interface EmitAction<Args, Emitted> {
  (args: Args): void;
  _out_TEmitted?: Emitted;
}

/** The action that sends a message to the machine's peer. */
export function send<const Out extends Tagged, Args = unknown>(
  message: Computed<Args, Out>,
): EmitAction<Args, { type: 'send'; message: Out }> {
  return emitting((args: Args) => ({ type: 'send', message: valueOf(message, args) }));
}

/** The action that reports the rule which the machine's peer broke. */
export function blame<Args = unknown>(
  rule: Computed<Args, string>,
): EmitAction<Args, { type: 'blame'; rule: string }> {
  return emitting((args: Args) => ({ type: 'blame', rule: valueOf(rule, args) }));
}

/** The action that tells invariants and scenes a fact that the traffic does not show. */
export function note<const N extends Tagged, Args = unknown>(
  fact: Computed<Args, N>,
): EmitAction<Args, { type: 'note'; note: N }> {
  return emitting((args: Args) => ({ type: 'note', note: valueOf(fact, args) }));
}

/** The action that writes a line for whoever runs the program. */
export function log<Args = unknown>(
  text: Computed<Args, string>,
): EmitAction<Args, { type: 'log'; text: string }> {
  return emitting((args: Args) => ({ type: 'log', text: valueOf(text, args) }));
}

function valueOf<Args, T extends Tagged | string>(computed: Computed<Args, T>, args: Args): T {
  return typeof computed === 'function' ? computed(args) : computed;
}

/** XState's `emit`, whose own type ties an action to one machine's context and events. */
function emitting<Args, const E extends Tagged>(effect: (args: Args) => E): EmitAction<Args, E>;
function emitting(effect: (args: unknown) => Tagged): unknown {
  return emit<MachineContext, AnyEventObject, undefined, AnyEventObject, Tagged>(effect);
}
