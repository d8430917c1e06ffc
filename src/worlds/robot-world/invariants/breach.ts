/** A broken promise. It is thrown, as the model can no longer follow the server after one. */
export class Breach extends Error {
  constructor(
    readonly invariant: string,
    detail: string,
  ) {
    super(detail);
  }
}

/** Runs a step, and returns its breach if there is one. */
export function breachIn(step: () => void): Breach | undefined {
  try {
    step();
    return undefined;
  } catch (error) {
    if (error instanceof Breach) return error;
    throw error;
  }
}
