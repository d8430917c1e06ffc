import type { CheckContext } from './context.js';

/** A script sleeps until this holds, or for that long. */
export interface Wait {
  readonly until: () => boolean;
  readonly timeoutMs: number;
}

/** A dialogue as a generator: it reads top to bottom, yet needs no promise, so it runs in memory. */
export type Script<T = void> = Generator<Wait, T, void>;

/** One rule of a protocol, and the dialogue that tries it. */
export interface Check<S = object> {
  /** Such as `login/wrong-code`. `--only login` picks the group. */
  readonly id: string;
  /** The rule in plain words. */
  readonly rule: string;
  /** It shares state on the server with other checks, so no other such check runs meanwhile. */
  readonly alone?: boolean;
  /** It runs first, by itself. If `answers` fails the rest are skipped; if `parallel`, run in turn. */
  readonly gate?: 'answers' | 'parallel';
  /** It fails when it takes longer: 15 s unless given. Long checks start first. */
  readonly timeoutMs?: number;
  run(context: CheckContext<S>): Script<unknown>;
}

/** Ends a check as failed. */
export class Mismatch extends Error {
  constructor(
    readonly expected: string,
    readonly got: string,
  ) {
    super(`expected ${expected}, got ${got}`);
  }
}

/** Ends a check as skipped, with the reason. */
export class Skip extends Error {}

/** Waits for a condition, and says whether it came true in time. */
export function* until(condition: () => boolean, timeoutMs: number): Script<boolean> {
  if (!condition()) yield { until: condition, timeoutMs };
  return condition();
}

export function* sleep(ms: number): Script {
  yield { until: () => false, timeoutMs: ms };
}
