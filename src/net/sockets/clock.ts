import type { Clock, Timer } from '../../actors/clock.js';

/** Wall time. Its timers never keep the process alive: the run that owns it does. */
export class RealClock implements Clock {
  readonly epochMs = Date.now();
  private readonly startMs = performance.now();

  now(): number {
    return Math.floor(performance.now() - this.startMs);
  }

  after(delayMs: number, run: () => void): Timer {
    if (delayMs > 0) {
      const timeout = setTimeout(run, delayMs).unref();
      return { cancel: () => clearTimeout(timeout) };
    }
    const immediate = setImmediate(run);
    return { cancel: () => clearImmediate(immediate) };
  }
}
