import type { Violate } from '../../../checker.js';
import type { ChatMessage } from '../../rooms/notes.js';
import type { Agenda, Alarm } from './agenda.js';
import type { DeliveryChecker } from './delivery-checker.js';
import { ScreenChecker } from './screen-checker.js';

/** One life of one host, as the models of its traffic need it. */
export class End {
  /** It writes notes, so it is held to the choices and limits on its world's page too. */
  isOurs = false;
  /** It is ours, and no older than the choices about laggards and restarts. */
  isCurrent = false;
  /** It had a choice that its model cannot follow, and is judged no further. */
  isUnknown = false;
  hasFinished = false;
  isStopped = false;
  readonly screen = new ScreenChecker((invariant, what) => this.violate(invariant, what));

  constructor(
    readonly host: string,
    readonly agenda: Agenda,
    readonly deliveries: DeliveryChecker,
    private readonly report: Violate,
    readonly saw: (what: string) => void,
  ) {}

  violate(invariant: string, what: string): void {
    if (!this.isUnknown) this.report(invariant, `${this.host} ${what}`);
  }

  /** Something was not done in time. Somebody else's program may have exited when it finished. */
  miss(invariant: string, what: string): void {
    if (this.isOurs || !this.hasFinished) this.violate(invariant, what);
  }

  loseTrack(): void {
    this.isUnknown = true;
    this.deliveries.witnesses.delete(this.host);
  }

  /** It has taken a message for new. `shown` is what its user must then see. */
  take(from: string, text: string, room?: string, shown: ChatMessage = { from, room, text }): void {
    this.deliveries.taken({ from, to: this.host, room }, text);
    if (this.isOurs) this.screen.expect(shown);
  }

  after(ms: number, run: () => void): Alarm {
    return this.agenda.after(ms, () => this.isStopped || run());
  }

  /** Runs when a timer of `ms` is surely over. */
  whenLate(ms: number, run: () => void): Alarm {
    return this.after(ms + this.agenda.slackMs, run);
  }
}
