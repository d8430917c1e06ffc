import type { Timers } from '../timers.js';
import { coded, option } from './arguments.js';
import type { EventLoop } from './event-loop.js';

/** `Date`, whose instances are ordinary dates. */
export function dateOn({ host }: EventLoop): DateConstructor {
  const now = (): number => host.unixMs();
  const virtual: DateConstructor = new Proxy(Date, {
    construct(real, given, derived): object {
      const date: unknown = Reflect.construct(
        real,
        given.length > 0 ? given : [now()],
        derived === virtual ? real : derived,
      );
      return date instanceof Date ? date : {};
    },
    apply: () => new Date(now()).toString(),
    get: (real, key): unknown => (key === 'now' ? now : Reflect.get(real, key)),
  });
  return virtual;
}

export function performanceOn({ host }: EventLoop): object {
  const startMs = host.clock.now();
  const now = (): number => host.clock.now() - startMs;
  const entry = (name: string): object => ({ name, startTime: now(), duration: 0 });
  return { now, timeOrigin: host.unixMs(), mark: entry, measure: entry };
}

/** `AbortSignal`, whose `timeout` counts virtual time. */
export function abortSignalOn(loop: EventLoop): typeof AbortSignal {
  const timeout = (ms: number): AbortSignal => {
    const controller = new AbortController();
    const reason = new DOMException('The operation was aborted due to timeout', 'TimeoutError');
    loop.after(ms, 'timeout', () => controller.abort(reason));
    return controller.signal;
  };
  return new Proxy(AbortSignal, {
    get: (real, key): unknown => (key === 'timeout' ? timeout : Reflect.get(real, key)),
  });
}

/** `node:timers/promises`. */
export function timerPromises(timers: Timers): object {
  const waiting = (
    start: (done: () => void) => { unref(): void },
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
