import { setImmediate } from 'node:timers';
import { redirectTimers, type Timers } from '../programs/timers.js';
import { refuseExit, trapUncaught, type Origin } from './uncaught.js';

/**
 * Steps are queued in batches, because an immediate then costs only a fraction of a microsecond.
 */
const STEPS_AT_ONCE = 256;
/** Each error that a tick throws puts off the ticks behind it by one immediate. */
const SPARE_IMMEDIATES = 16;

export interface AsyncStepping {
  /** False when there is no more to do. */
  step(): boolean;
  uncaught(error: unknown, origin: Origin): void;
  /** The timers of the host whose code is running. */
  timers(): Timers | undefined;
}

/**
 * Takes steps with all ticks and promises settled between them, which Node does between any two
 * immediates. Those that are queued together run together, so nothing else in the process runs
 * meanwhile: all that goes wrong is the run's own, and runs in one thread take turns.
 */
export function stepAsynchronously(stepping: AsyncStepping): Promise<void> {
  return new Promise((resolve, reject) => {
    let restores: (() => void)[] = [];
    let isDone = false;
    let isDisturbed = false;
    let end = resolve;
    const uncaught = (error: unknown, origin: Origin): void => {
      isDisturbed = true;
      stepping.uncaught(error, origin);
    };
    const enter = (): void => {
      restores = [trapUncaught(uncaught), redirectTimers(() => stepping.timers()), refuseExit()];
    };
    const step = (): void => {
      try {
        if (!isDone && !isDisturbed) isDone = !stepping.step();
      } catch (error) {
        isDone = true;
        end = () => reject(error instanceof Error ? error : new Error(String(error)));
      }
      isDisturbed = false;
    };
    const leave = (): void => {
      for (const restore of restores) restore();
      if (isDone) end();
      else queue();
    };
    const queue = (): void => {
      setImmediate(enter);
      for (let n = 0; n < STEPS_AT_ONCE; n++) setImmediate(step);
      for (let n = 0; n < SPARE_IMMEDIATES; n++) setImmediate(() => undefined);
      setImmediate(leave);
    };
    queue();
  });
}
