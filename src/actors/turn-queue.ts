/** More turns than this at one instant are machines that answer each other for ever. */
export const MAX_TURNS = 1_000_000;

/** The one place where work waits while a host is busy with other work. */
export class TurnQueue {
  private waiting: (() => void)[] = [];
  /** Whether a turn is under way, so that what is pushed will run when it is over. */
  isBusy = false;
  private isClosed = false;

  constructor(private readonly onError: (error: unknown) => void) {}

  /** Runs `task` at once. Unless that is inside a turn, all that waits runs after it. */
  run(task: () => void): void {
    if (this.isBusy) return this.attempt(task);
    this.isBusy = true;
    try {
      this.attempt(task);
      this.drain();
    } finally {
      this.isBusy = false;
    }
  }

  /** Runs `task` after all that waits. */
  push(task: () => void): void {
    if (this.isBusy) this.hold(task);
    else this.run(this.waiting.length > 0 ? () => this.hold(task) : task);
  }

  /** Keeps `task` until the end of this turn, or of the next. */
  hold(task: () => void): void {
    this.waiting.push(task);
  }

  /** Nothing runs from now on. */
  close(): void {
    this.isClosed = true;
  }

  private drain(): void {
    for (let turns = 0; this.waiting.length > 0;) {
      const tasks = this.waiting;
      this.waiting = [];
      turns += tasks.length;
      if (turns > MAX_TURNS) {
        return this.onError(new Error(`its machines took over ${MAX_TURNS} turns at one instant`));
      }
      for (const task of tasks) this.attempt(task);
    }
  }

  private attempt(task: () => void): void {
    try {
      if (!this.isClosed) task();
    } catch (error) {
      this.onError(error);
    }
  }
}
