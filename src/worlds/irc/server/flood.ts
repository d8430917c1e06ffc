import { Observable, type OperatorFunction } from 'rxjs';
import type { Clock, Timer } from '../../../actors/clock.js';
import { FLOOD_ALLOWANCE_MS, MAX_WAITING_LINES } from '../rules/index.js';

export interface Flooded {
  readonly type: 'flooded';
}

/**
 * The RFC's flood control: each line moves a timer on by its penalty, and lines wait while that
 * timer is too far ahead of the clock. The end of the stream waits behind them.
 */
export function floodControl<T>(
  clock: Clock,
  penaltyMs: () => number,
): OperatorFunction<T, T | Flooded> {
  return (line$) =>
    new Observable((subscriber) => {
      const waiting: T[] = [];
      let [timerMs, ended] = [0, false];
      let wake: Timer | undefined;
      const release = (): void => {
        wake = undefined;
        for (let line = waiting[0]; line !== undefined && !subscriber.closed; line = waiting[0]) {
          const nowMs = clock.now();
          const earlyMs = timerMs - nowMs - FLOOD_ALLOWANCE_MS;
          if (earlyMs > 0) return void (wake = clock.after(earlyMs, release));
          timerMs = Math.max(timerMs, nowMs) + penaltyMs();
          waiting.shift();
          subscriber.next(line);
        }
        if (ended) subscriber.complete();
      };
      subscriber.add(() => wake?.cancel());
      return line$.subscribe({
        next: (line) => {
          if (waiting.push(line) > MAX_WAITING_LINES) subscriber.next({ type: 'flooded' });
          else if (!wake) release();
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => {
          ended = true;
          if (!wake) subscriber.complete();
        },
      });
    });
}
