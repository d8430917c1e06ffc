import {
  concatWith,
  finalize,
  map,
  NEVER,
  startWith,
  Subject,
  takeWhile,
  type Observable,
} from 'rxjs';

/** The last tenth of the room is kept for messages up to this size. */
const SMALL_BYTES = 65_536;

/** The room that all connections of one receiver share for messages that are still arriving. */
export class Memory {
  private readonly freed$ = new Subject<void>();
  private usedBytes = 0;

  constructor(readonly limitBytes: number) {}

  /** All of it or none: a message that was begun can always be finished. */
  reserve(bytes: number): boolean {
    const mayFill = bytes <= SMALL_BYTES || this.usedBytes === 0;
    if (this.usedBytes + bytes > this.limitBytes * (mayFill ? 1 : 0.9)) return false;
    this.usedBytes += bytes;
    return true;
  }

  release(bytes: number): void {
    if (bytes === 0) return;
    this.usedBytes -= bytes;
    this.freed$.next();
  }

  /** Gives false while it waits for the room, and then true. Unsubscribing gives the room back. */
  hold(bytes: number): Observable<boolean> {
    let isHeld = false;
    return this.freed$.pipe(
      startWith(undefined),
      map(() => (isHeld = this.reserve(bytes))),
      takeWhile(() => !isHeld, true),
      concatWith(NEVER),
      finalize(() => isHeld && this.release(bytes)),
    );
  }
}
