import type { Violate } from '../../checker.js';

interface Duty {
  readonly dueMs: number;
  readonly invariant: string;
  readonly detail: string;
}

/** The time of a run, and all that must happen by some time. */
export class Agenda {
  nowMs = 0;
  /** How long "at once" may take, and how late a timer may be. */
  readonly slackMs: number;
  private readonly duties = new Set<Duty>();
  private earliestMs = Infinity;

  constructor(
    private readonly real: boolean,
    private readonly violate: Violate,
  ) {
    this.slackMs = real ? 5000 : 10;
  }

  advance(nowMs: number): void {
    this.nowMs = nowMs;
    if (nowMs <= this.earliestMs) return;
    this.earliestMs = Infinity;
    for (const duty of this.duties) {
      if (duty.dueMs >= nowMs) this.earliestMs = Math.min(this.earliestMs, duty.dueMs);
      else this.call(duty);
    }
  }

  add(duty: Duty): void {
    this.duties.add(duty);
    this.earliestMs = Math.min(this.earliestMs, duty.dueMs);
  }

  remove(duty: Duty | undefined): void {
    if (duty) this.duties.delete(duty);
  }

  /** Its time is up. */
  call(duty: Duty | undefined): void {
    if (duty && this.duties.delete(duty)) this.violate(duty.invariant, duty.detail);
  }

  /** Whether what happens now may be the answer to what happened then. */
  isRecent(thenMs: number): boolean {
    return this.nowMs <= thenMs + this.slackMs;
  }

  /** Whether a timer may have run out. A real one starts some time before its packet is journalled. */
  hasPassed(ms: number, sinceMs: number): boolean {
    return this.real || this.nowMs >= sinceMs + ms - this.slackMs;
  }
}

/** What one party has yet to do, by name. */
export class Duties {
  private readonly named = new Map<string, Duty>();

  constructor(private readonly agenda: Agenda) {}

  /** `detail` says what went wrong if it is not done in time. An earlier duty of that name stands. */
  owe(name: string, invariant: string, detail: string, afterMs = 0): void {
    if (this.named.has(name)) return;
    const { agenda } = this;
    const duty = { dueMs: agenda.nowMs + afterMs + agenda.slackMs, invariant, detail };
    this.named.set(name, duty);
    agenda.add(duty);
  }

  /** Returns whether it was owed. */
  settle(name: string): boolean {
    this.agenda.remove(this.named.get(name));
    return this.named.delete(name);
  }

  call(name: string): void {
    this.agenda.call(this.named.get(name));
  }

  clear(): void {
    for (const name of this.named.keys()) this.settle(name);
  }
}
