import type { Alarm } from './agenda.js';
import type { End } from './end.js';

/** No spec here says how often to try. To stop sooner than this is not to try. */
export const FEWEST_TRIES = 3;

export interface ResendRule {
  readonly resendMs: number;
  /** How often the packet must be sent before its sender may give up. */
  tries(): number;
  /** It has surely given up. */
  onAbandoned?(): void;
}

/** A packet that awaits its answer. It must come again at each time-out, and no sooner. */
export class Flight<P> {
  sends = 1;
  sentMs: number;
  private alarm: Alarm;

  constructor(
    private readonly end: End,
    readonly packet: P,
    private readonly name: string,
    private readonly rule: ResendRule,
  ) {
    this.sentMs = end.agenda.nowMs;
    this.alarm = this.wait();
  }

  get mayBeAbandoned(): boolean {
    return this.sends >= this.rule.tries() && this.mayBeDue;
  }

  /** `isAskedFor` if the peer has just called for it. */
  resend(isAskedFor = false): void {
    const { end } = this;
    if (!isAskedFor && !this.mayBeDue) {
      end.violate('resends', `sent ${this.name} again after ${end.agenda.nowMs - this.sentMs} ms`);
    }
    this.sends++;
    this.sentMs = end.agenda.nowMs;
    this.alarm.cancel();
    this.alarm = this.wait();
  }

  /** It was answered, or no longer matters. */
  settle(): void {
    this.alarm.cancel();
  }

  private get mayBeDue(): boolean {
    return this.end.agenda.mayHavePassed(this.rule.resendMs, this.sentMs);
  }

  private wait(): Alarm {
    return this.end.whenLate(this.rule.resendMs, () => {
      if (this.sends < this.rule.tries()) {
        this.end.miss('resends', `did not send ${this.name} again after try ${this.sends}`);
      }
      this.rule.onAbandoned?.();
    });
  }
}
