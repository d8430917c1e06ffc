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
