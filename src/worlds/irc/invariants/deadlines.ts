const REGISTRATION_MS = 60_000;

/**
 * RFC 1459, 4.6.2 and 8.4: silence gets a PING, and more of it a close. Each method returns what the
 * server has done wrong, if anything.
 */
export class Deadlines {
  isRegistered = false;
  heardMs: number;
  private pingedMs: number | undefined;

  constructor(
    private readonly openedMs: number,
    private readonly pingMs: number,
  ) {
    this.heardMs = openedMs;
  }

  overdue(nowMs: number): string | undefined {
    if (nowMs <= this.dueMs) return undefined;
    return `did not ${this.isClosing ? 'close' : 'ping'} a silent connection at ${this.dueMs} ms`;
  }

  heard(nowMs: number): string | undefined {
    const wrong = this.overdue(nowMs);
    [this.heardMs, this.pingedMs] = [nowMs, undefined];
    return wrong;
  }

  pinged(nowMs: number): string | undefined {
    const isDue = !this.isClosing && nowMs === this.dueMs;
    // A line that came at this very moment may have been taken after the timer.
    if (this.heardMs === nowMs) return undefined;
    this.pingedMs = nowMs;
    return isDue ? undefined : `sent a PING after ${nowMs - this.heardMs} ms of silence`;
  }

  dropped(nowMs: number): string | undefined {
    if (this.isClosing && nowMs === this.dueMs) return undefined;
    return `closed a connection for no reason, after ${nowMs - this.heardMs} ms of silence`;
  }

  private get isClosing(): boolean {
    return !this.isRegistered || this.pingedMs !== undefined;
  }

  private get dueMs(): number {
    if (!this.isRegistered) return this.openedMs + REGISTRATION_MS;
    return (this.pingedMs ?? this.heardMs) + this.pingMs;
  }
}
