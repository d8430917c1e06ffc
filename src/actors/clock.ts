import { Subscription, type SchedulerAction, type SchedulerLike } from 'rxjs';

export interface Timer {
  cancel(): void;
}

/** Virtual or real time, in milliseconds since the run began. */
export interface Clock {
  now(): number;
  after(delayMs: number, run: () => void): Timer;
  /** Set while an inspector wants to know whose idle timers are being started. */
  onIdleTimer?: ((timer: IdleTimer) => void) | undefined;
}

/**
 * A timer that fires whenever `ms` pass without a restart. A restart only moves the deadline, so it
 * costs little.
 */
export class IdleTimer implements Timer {
  private deadlineMs = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    readonly ms: number,
    private readonly run: () => void,
  ) {
    this.restart();
    clock.onIdleTimer?.(this);
  }

  get dueMs(): number | undefined {
    return this.timer && this.deadlineMs;
  }

  restart(): void {
    this.deadlineMs = this.clock.now() + this.ms;
    if (!this.timer) this.wait(this.deadlineMs);
  }

  cancel(): void {
    this.timer?.cancel();
    this.deadlineMs = 0;
  }

  private wait(untilMs: number): void {
    this.timer = this.clock.after(Math.max(0, untilMs - this.clock.now()), () => {
      this.timer = undefined;
      if (this.deadlineMs > untilMs) this.wait(this.deadlineMs);
      else this.run();
    });
  }
}

/** Lets RxJS's timed operators run on a clock. */
export function schedulerOn(clock: Clock): SchedulerLike {
  return {
    now: () => clock.now(),
    schedule: <T>(work: Work<T>, delayMs?: number, state?: T): Subscription =>
      new Action(clock, work).schedule(state, delayMs),
  };
}

type Work<T> = (this: SchedulerAction<T>, state?: T) => void;

class Action<T> extends Subscription implements SchedulerAction<T> {
  private timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly work: Work<T>,
  ) {
    super(() => this.timer?.cancel());
  }

  schedule(state?: T, delayMs = 0): Subscription {
    this.timer?.cancel();
    if (!this.closed) this.timer = this.clock.after(delayMs, () => this.work(state));
    return this;
  }
}
