/** Something that a node has to send. */
export interface Duty {
  readonly invariant: string;
  /** Completes "it did not …". */
  readonly what: string;
  readonly sinceMs: number;
  readonly dueMs: number;
  /** Asked once it is overdue: the route or the neighbour may have been lost meanwhile. */
  readonly stands?: () => boolean;
}

/** What one node owes, each under the key that will meet it. */
export class Duties {
  private readonly open = new Map<string, Duty>();
  private nextMs = Infinity;

  constructor(private readonly onOverdue: (duty: Duty) => void) {}

  /** An earlier duty under this key keeps its place. */
  owe(key: string, duty: Duty): void {
    if (this.open.has(key)) return;
    this.open.set(key, duty);
    this.nextMs = Math.min(this.nextMs, duty.dueMs);
  }

  meet(key: string): void {
    this.open.delete(key);
  }

  advance(nowMs: number): void {
    if (nowMs <= this.nextMs) return;
    this.nextMs = Infinity;
    for (const [key, duty] of this.open) {
      if (nowMs <= duty.dueMs) {
        this.nextMs = Math.min(this.nextMs, duty.dueMs);
      } else {
        this.open.delete(key);
        this.onOverdue(duty);
      }
    }
  }
}
