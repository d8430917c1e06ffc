import { coded, option } from './node/arguments.js';

interface Callbacks<T> {
  readonly setTimeout: (done: () => void, ms: unknown) => T;
  readonly setImmediate: (done: () => void) => T;
  readonly clearTimeout: (timer: T) => void;
}

type TimerPromises = Record<'setTimeout' | 'setImmediate' | 'setInterval' | 'scheduler', object>;

/** `node:timers/promises`. */
export function timerPromises<T extends { unref(): void }>(timers: Callbacks<T>): TimerPromises {
  const waiting = (
    start: (done: () => void) => T,
    value: unknown,
    options: unknown,
  ): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const given = option(options, 'signal');
      const signal = given instanceof AbortSignal ? given : undefined;
      const timer = start(() => {
        signal?.removeEventListener('abort', abort);
        resolve(value);
      });
      const abort = (): void => {
        timers.clearTimeout(timer);
        const error = new Error('The operation was aborted', { cause: signal?.reason });
        reject(coded(error, 'ABORT_ERR', { name: 'AbortError' }));
      };
      if (option(options, 'ref') === false) timer.unref();
      if (signal?.aborted) abort();
      else signal?.addEventListener('abort', abort);
    });
  const setTimeout = (ms: unknown, value?: unknown, options?: unknown): Promise<unknown> =>
    waiting((done) => timers.setTimeout(done, ms), value, options);
  const setImmediate = (value?: unknown, options?: unknown): Promise<unknown> =>
    waiting(timers.setImmediate, value, options);
  return {
    setTimeout,
    setImmediate,
    async *setInterval(ms: unknown, value?: unknown, options?: unknown): AsyncGenerator<unknown> {
      for (;;) yield setTimeout(ms, value, options);
    },
    scheduler: {
      wait: (ms: unknown, options?: unknown) => setTimeout(ms, undefined, options),
      yield: () => setImmediate(),
    },
  };
}
