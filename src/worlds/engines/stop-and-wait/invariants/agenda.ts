export interface Alarm {
  cancel(): void;
}

interface Appointment {
  readonly dueMs: number;
  readonly run: () => void;
}

/** The time of a journal, and what the models mean to do when some of it has passed. */
export class Agenda {
  nowMs = 0;
  /** How long "at once" may take, and how late a timer may be. */
  readonly slackMs: number;
  private readonly appointments = new Set<Appointment>();
  private earliestMs = Infinity;

  constructor(private readonly real: boolean) {
    this.slackMs = real ? 5000 : 100;
  }

  after(ms: number, run: () => void): Alarm {
    const appointment = { dueMs: this.nowMs + ms, run };
    this.appointments.add(appointment);
    this.earliestMs = Math.min(this.earliestMs, appointment.dueMs);
    return { cancel: () => void this.appointments.delete(appointment) };
  }

  advance(nowMs: number): void {
    while (this.earliestMs <= nowMs) {
      let next: Appointment | undefined;
      for (const each of this.appointments) if (!next || each.dueMs < next.dueMs) next = each;
      this.earliestMs = next?.dueMs ?? Infinity;
      if (!next || next.dueMs > nowMs) break;
      this.appointments.delete(next);
      this.nowMs = next.dueMs;
      next.run();
    }
    this.nowMs = nowMs;
  }

  /** Whether a timer may have run out. A real one starts some time before its packet is journalled. */
  mayHavePassed(ms: number, sinceMs: number): boolean {
    return this.nowMs >= sinceMs + ms - (this.real ? this.slackMs : 1);
  }
}
