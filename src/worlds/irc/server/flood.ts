import {
  concatMap,
  connect,
  filter,
  map,
  merge,
  of,
  tap,
  timer,
  type OperatorFunction,
} from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { FLOOD_ALLOWANCE_MS, MAX_WAITING_LINES } from '../rules/index.js';

export interface Flooded {
  readonly type: 'flooded';
}

/**
 * The RFC's flood control: each line moves a timer on by its penalty, and lines wait while that
 * timer is too far ahead of the clock. The end of the stream waits behind them.
 */
export function floodControl<T>(
  host: Host,
  penaltyMs: () => number,
): OperatorFunction<T, T | Flooded> {
  return connect((line$) => {
    let [timerMs, waiting] = [0, 0];
    const overflow$ = line$.pipe(filter(() => ++waiting > MAX_WAITING_LINES));
    const released$ = line$.pipe(
      concatMap((line) => {
        const earlyMs = timerMs - host.clock.now() - FLOOD_ALLOWANCE_MS;
        return earlyMs > 0 ? timer(earlyMs, host.scheduler).pipe(map(() => line)) : of(line);
      }),
      tap(() => {
        timerMs = Math.max(timerMs, host.clock.now()) + penaltyMs();
        waiting--;
      }),
    );
    return merge(overflow$.pipe(map((): Flooded => ({ type: 'flooded' }))), released$);
  });
}
