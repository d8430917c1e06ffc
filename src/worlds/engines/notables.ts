import { Subject } from 'rxjs';
import type { NotableEvent } from '../world.js';

/** So many routine events of one kind are told in a period. */
const ROUTINE_EVENTS = 8;
const PERIOD_MS = 10 * 60_000;

/** A reporter's notable events. It keeps those that a crowd repeats from burying the rest. */
export class Notables {
  readonly event$ = new Subject<NotableEvent>();
  /** The reporter sets it, from each entry that it sees. */
  nowMs = 0;
  private readonly periods = new Map<string, { sinceMs: number; count: number }>();

  tell(event: NotableEvent): void {
    this.event$.next(event);
  }

  /** Tells the first few of a kind, and then that there are more. `kind` is a plural, such as `kicks`. */
  routine(kind: string, event: NotableEvent, limit = ROUTINE_EVENTS): void {
    let period = this.periods.get(kind);
    if (!period || this.nowMs - period.sinceMs > PERIOD_MS)
      this.periods.set(kind, (period = { sinceMs: this.nowMs, count: 0 }));
    if (++period.count <= limit) this.event$.next(event);
    else if (period.count === limit + 1)
      this.event$.next({ text: `more ${kind} follow, and are not listed`, tone: 'dim' });
  }
}
