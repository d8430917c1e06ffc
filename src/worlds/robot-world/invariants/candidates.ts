import { isDeepStrictEqual } from 'node:util';
import { breachIn } from './breach.js';

const MAX_CANDIDATES = 200;

/** The models that explain all the bytes so far. A server is wrong only when none is left. */
export class Candidates<M> {
  constructor(public all: readonly M[]) {}

  /** Takes a step in each, and drops those that it contradicts. If that is all, the breach is thrown. */
  follow(step: (model: M) => void): void {
    const breaches = this.all.map((model) => breachIn(() => step(model)));
    this.all = this.all.filter((_, n) => !breaches[n]);
    if (this.all.length === 0 && breaches[0]) throw breaches[0];
  }

  /** Adds all that may have become of them unseen. When that is too much to follow, none is left. */
  branch(successorsOf: (model: M) => M[], mayRemain: (model: M) => boolean): void {
    const found = [...this.all];
    for (const model of found) {
      for (const next of successorsOf(model)) {
        if (!found.some((known) => isDeepStrictEqual(known, next))) found.push(next);
      }
      if (found.length > MAX_CANDIDATES) found.length = 0;
    }
    this.all = found.filter(mayRemain);
  }
}
