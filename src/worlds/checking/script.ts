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
    /** What that suggests, such as another edition of the protocol. */
    readonly diagnosis?: string,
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

export function insist(holds: unknown, expected: string, got: string): asserts holds {
  if (!holds) throw new Mismatch(expected, got);
}

/** Gives a failure of `script` its cause, by which the report groups failures. */
export function* diagnosed<T>(diagnosis: string | undefined, script: Script<T>): Script<T> {
  try {
    return yield* script;
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new Mismatch(error.expected, error.got, error.diagnosis ?? diagnosis);
  }
}

interface CheckOptions<Client> {
  readonly alone?: boolean;
  readonly disruptive?: boolean;
  readonly needs?: readonly string[];
  readonly timeoutMs?: number;
  /** Leaves the server free for the next check, however this one ends. */
  readonly close?: (client: Client) => Script<unknown> | void;
}

/**
 * Makes a `check(id, rule, script)` for checks that begin alike: each script is handed the client
 * that `open` returns. To give one check a flag, spread it: `{ ...check(…), gate: 'answers' }`.
 */
export function checksWith<Context, Client>(
  open: (context: Context) => Script<Client>,
  { close, ...flags }: CheckOptions<Client> = {},
) {
  type Steps = (client: Client, context: Context) => Script<unknown> | void;
  return (id: string, rule: string, script?: Steps) => ({
    id,
    rule,
    ...flags,
    *run(context: Context): Script {
      const client = yield* open(context);
      try {
        yield* script?.(client, context) ?? [];
      } finally {
        yield* close?.(client) ?? [];
      }
    },
  });
}
