/** A script sleeps until this holds, or for that long. */
export interface Wait {
  readonly until: () => boolean;
  readonly timeoutMs: number;
}

/** A dialogue as a generator: it reads top to bottom, yet needs no promise, so it runs in memory. */
export type Script<T = void> = Generator<Wait, T, void>;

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
