import type { Clock, Timer } from '../../actors/clock.js';

const TICK_MS = 20;
/** Timers are judged with some hundred milliseconds of slack, so a verdict is doubtful beyond this. */
export const LATE_MS = 120;

/** Measures how far behind the clock this process runs, as it does on a loaded machine. */
export class LatenessMeter {
  private dueMs = 0;
  private lastMs = 0;
  private timer: Timer | undefined;

  constructor(private readonly clock: Clock) {
    this.wait();
  }

  /** How late whatever is being handled now may be. */
  get nowMs(): number {
    return Math.max(this.lastMs, this.clock.now() - this.dueMs);
  }

  stop(): void {
    this.timer?.cancel();
  }

  private wait(): void {
    this.dueMs = this.clock.now() + TICK_MS;
    this.timer = this.clock.after(TICK_MS, () => {
      this.lastMs = this.clock.now() - this.dueMs;
      this.wait();
    });
  }
}
