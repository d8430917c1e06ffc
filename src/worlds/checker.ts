import type { Entry, Tagged } from '../actors/journal.js';
import type { Conditions } from '../net/conditions.js';

/** A host in a run. */
export interface Member<S = object> {
  readonly name: string;
  /** The bot that it runs. A member without one runs the world's server. */
  readonly bot?: string;
  /** The members that it is told about at its start: a bot's server, a node's neighbours. */
  readonly peers: readonly string[];
  readonly settings: S;
}

/** What checkers and reporters know before a run starts. */
export interface RunInfo<S = object> {
  readonly settings: S;
  readonly members: readonly Member<S>[];
  readonly net: Conditions;
  /** From this time on no fault happens: 0 if none ever does, Infinity if they never stop. */
  readonly calmMs: number;
  readonly limitMs: number;
  /** On real sockets times are not exact, and deadlines need slack. */
  readonly real: boolean;
}

export type Violate = (invariant: string, detail: string) => void;

/** Watches the journal, and calls `violate` when a promise of the spec is broken. */
export interface Checker<M extends Tagged = Tagged, N extends Tagged = Tagged> {
  see(entry: Entry<M, N>): void;
  /** The run is over. Messages may still be on their way. */
  end?(nowMs: number): void;
}
