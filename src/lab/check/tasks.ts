import type { Clock, Timer } from '../../actors/clock.js';
import type { Script, Wait } from '../../worlds/checking/script.js';

interface Task {
  readonly script: Script<unknown>;
  readonly onDone: () => void;
  wait?: Wait;
  timer?: Timer;
  /** What its wait's condition threw, which the script is to catch as its own. */
  failure?: { error: unknown } | undefined;
}

function isReady(task: Task): boolean {
  try {
    return !task.wait || task.wait.until();
  } catch (error) {
    task.failure = { error };
    return true;
  }
}

/** Runs the scripts of one check, each from wait to wait. */
export class Tasks {
  private readonly tasks = new Set<Task>();
  private busy = false;

  constructor(
    private readonly clock: Clock,
    private readonly onError: (error: unknown) => void,
  ) {}

  start(script: Script<unknown>, onDone: () => void): void {
    this.tasks.add({ script, onDone });
    this.wake();
  }

  /** Something happened: every script whose wait is over goes on. */
  wake(): void {
    if (this.busy) return;
    this.busy = true;
    try {
      for (let task; (task = [...this.tasks].find(isReady));) this.resume(task);
    } catch (error) {
      this.onError(error);
    }
    this.busy = false;
  }

  abandon(): void {
    for (const { timer } of this.tasks) timer?.cancel();
    this.tasks.clear();
  }

  private resume(task: Task): void {
    task.timer?.cancel();
    const { script, failure } = task;
    task.failure = undefined;
    const next = failure ? script.throw(failure.error) : script.next();
    if (next.done) {
      this.tasks.delete(task);
      return task.onDone();
    }
    task.wait = next.value;
    if (next.value.timeoutMs === Infinity) return;
    task.timer = this.clock.after(next.value.timeoutMs, () => {
      task.wait = undefined;
      this.wake();
    });
  }
}
