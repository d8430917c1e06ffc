import { Subject } from 'rxjs';

/** The room that all connections of one receiver share for messages that are still arriving. */
export class Memory {
  readonly freed$ = new Subject<void>();
  private usedBytes = 0;

  constructor(readonly limitBytes: number) {}

  /** All of it or none: a message that was begun can always be finished. */
  reserve(bytes: number): boolean {
    if (this.usedBytes + bytes > this.limitBytes) return false;
    this.usedBytes += bytes;
    return true;
  }

  release(bytes: number): void {
    if (bytes === 0) return;
    this.usedBytes -= bytes;
    this.freed$.next();
  }
}
