import { catchError, filter, Observable, of, type OperatorFunction } from 'rxjs';
import { IdleTimer, type Clock } from './clock.js';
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

/** Gives one `silence` for each gap of `ms` in a stream, counted from the subscription or the last value. */
export function silence(ms: number, clock: Clock): OperatorFunction<unknown, Silence> {
  return (source$) =>
    new Observable<Silence>((subscriber) => {
      const timer = new IdleTimer(clock, ms, () => subscriber.next({ type: 'silence' }));
      const error = (error: unknown): void => subscriber.error(error);
      subscriber.add(source$.subscribe({ next: () => timer.restart(), error }));
      return () => timer.cancel();
    });
}
