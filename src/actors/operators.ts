import { catchError, filter, Observable, of, type OperatorFunction } from 'rxjs';
import type { Clock, Timer } from './clock.js';
import type { Tagged } from './journal.js';
import { NetworkError } from './network.js';

/** Passes on the events of these types. */
export function ofType<E extends Tagged, const T extends E['type']>(
  ...types: readonly T[]
): OperatorFunction<E, Extract<E, { type: T }>> {
  const wanted: readonly string[] = types;
  return filter((event): event is Extract<E, { type: T }> => wanted.includes(event.type));
}

/** Gives a value in place of a socket that could not be opened. Other errors are bugs, and pass. */
export function catchRefusal<T, R>(valueFor: (reason: string) => R): OperatorFunction<T, T | R> {
  return catchError((error: unknown) => {
    if (error instanceof NetworkError) return of(valueFor(error.message));
    throw error;
  });
}

export interface Silence {
  readonly type: 'silence';
}

/**
 * Gives one `silence` for each gap of `ms` in a stream, counted from the subscription or from the
 * last value. A value only moves the deadline, which is far cheaper than re-entering a state.
 */
export function silence(ms: number, clock: Clock): OperatorFunction<unknown, Silence> {
  return (source$) =>
    new Observable<Silence>((subscriber) => {
      let deadlineMs = 0;
      let timer: Timer | undefined;
      const wait = (): void => {
        const awaitedMs = deadlineMs;
        timer = clock.after(Math.max(0, awaitedMs - clock.now()), () => {
          timer = undefined;
          if (deadlineMs > awaitedMs) wait();
          else subscriber.next({ type: 'silence' });
        });
      };
      const restart = (): void => {
        deadlineMs = clock.now() + ms;
        if (!timer) wait();
      };
      restart();
      subscriber.add(
        source$.subscribe({ next: restart, error: (error: unknown) => subscriber.error(error) }),
      );
      return () => timer?.cancel();
    });
}
