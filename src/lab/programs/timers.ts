import { promisify } from 'node:util';
import type { Timer } from '../../actors/clock.js';

const MAX_DELAY_MS = 2 ** 31 - 1;

/** Where timers run: a Node program's event loop, or a plain host. */
export interface TimerLoop {
  /** Node makes every time-out last a millisecond at least. */
  readonly minimumMs: number;
  after(delayMs: number, event: 'timeout' | 'immediate', run: () => void): Timer;
  /** Says whether this keeps the program alive. */
  reference(holder: object, holds: boolean): void;
}

/** What `setTimeout`, `setInterval` and `setImmediate` return. */
class Timeout {
  /** So that Node's own `clearImmediate` leaves it alone. */
  readonly _destroyed = true;
  private timer: Timer | undefined;
  private isReferenced = true;
  private isCleared = false;

  constructor(
    private readonly loop: TimerLoop,
    private readonly kind: 'timeout' | 'interval' | 'immediate',
    private readonly delayMs: number,
    private readonly run: (timeout: Timeout) => void,
    private readonly numbered: Map<number, Timeout>,
  ) {
    this.refresh();
  }

  refresh(): this {
    if (this.isCleared) return this;
    const event = this.kind === 'immediate' ? this.kind : 'timeout';
    return this.set(this.loop.after(this.delayMs, event, () => this.fire()));
  }

  ref(): this {
    this.isReferenced = true;
    return this.account();
  }

  unref(): this {
    this.isReferenced = false;
    return this.account();
  }

  hasRef(): boolean {
    return this.isReferenced;
  }

  close(): this {
    this.isCleared = true;
    return this.set(undefined);
  }

  [Symbol.toPrimitive](): number {
    const known = [...this.numbered].find(([, timeout]) => timeout === this)?.[0];
    return known ?? this.numbered.set(this.numbered.size + 1, this).size;
  }

  private fire(): void {
    if (this.kind === 'interval') this.refresh();
    else this.set(undefined);
    this.run(this);
  }

  private set(timer: Timer | undefined): this {
    this.timer?.cancel();
    this.timer = timer;
    return this.account();
  }

  private account(): this {
    this.loop.reference(this, this.isReferenced && this.timer !== undefined);
    return this;
  }
}

type Delayed = (callback: unknown, delay?: unknown, ...rest: unknown[]) => Timeout;

export interface Timers {
  readonly setTimeout: Delayed;
  readonly setInterval: Delayed;
  readonly setImmediate: (callback: unknown, ...rest: unknown[]) => Timeout;
  readonly clearTimeout: (timeout: unknown) => void;
  readonly clearInterval: Timers['clearTimeout'];
  readonly clearImmediate: Timers['clearTimeout'];
}

/** Node's timer functions, in virtual time. */
export function timersOn(loop: TimerLoop): Timers {
  const numbered = new Map<number, Timeout>();
  const starting =
    (kind: 'timeout' | 'interval' | 'immediate'): Delayed =>
    (callback, delay, ...rest) => {
      if (typeof callback !== 'function')
        throw new TypeError('The "callback" argument must be of type function');
      const wantedMs = Math.trunc(Number(delay));
      const leastMs = { timeout: loop.minimumMs, interval: 1, immediate: 0 }[kind];
      const delayMs = wantedMs >= 1 && wantedMs <= MAX_DELAY_MS ? wantedMs : leastMs;
      const run = (timeout: Timeout): void => void Reflect.apply(callback, timeout, rest);
      return new Timeout(loop, kind, delayMs, run, numbered);
    };
  const clear = (timeout: unknown): void =>
    void (timeout instanceof Timeout ? timeout : numbered.get(Number(timeout)))?.close();
  const setTimeout = starting('timeout');
  const setImmediate: Timers['setImmediate'] = (callback, ...rest) =>
    starting('immediate')(callback, 0, ...rest);
  return {
    setTimeout: Object.assign(setTimeout, {
      [promisify.custom]: (ms: unknown, value: unknown) =>
        new Promise((resolve) => setTimeout(resolve, ms, value)),
    }),
    setImmediate: Object.assign(setImmediate, {
      [promisify.custom]: (value: unknown) =>
        new Promise((resolve) => setImmediate(resolve, value)),
    }),
    setInterval: starting('interval'),
    clearTimeout: clear,
    clearInterval: clear,
    clearImmediate: clear,
  };
}

const NAMES = [
  'setTimeout',
  'setInterval',
  'setImmediate',
  'clearTimeout',
  'clearInterval',
  'clearImmediate',
] as const;

/**
 * Has the global timer functions call `current`'s, until the result is called. RxJS and XState throw
 * what a subscriber threw from a `setTimeout`, so this is also what keeps such an error in its run.
 */
export function redirectTimers(current: () => Timers | undefined): () => void {
  const real = Object.fromEntries(NAMES.map((name) => [name, globalThis[name]]));
  for (const name of NAMES) {
    const own = globalThis[name];
    Reflect.set(globalThis, name, (...given: unknown[]): unknown => {
      const isVirtual = name.startsWith('set') || given[0] instanceof Timeout;
      const result: unknown = Reflect.apply(
        (isVirtual && current()?.[name]) || own,
        undefined,
        given,
      );
      return result;
    });
  }
  return () => Object.assign(globalThis, real);
}
