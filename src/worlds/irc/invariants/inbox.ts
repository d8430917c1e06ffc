import { LineReader } from './lines.js';

/** How far a client's timer may be ahead of the clock before its lines wait. */
const ALLOWANCE_MS = 10_000;
const MAX_HELD_LINES = 500;
const MAX_UNFINISHED_BYTES = 8704;

/** RFC 1459, 8.10: each line moves a timer on, and none is taken while that is too far ahead. */
export class Inbox {
  /** The peer has passed a limit, so the server is to close its connection. */
  isExcessive = false;
  private readonly reader = new LineReader();
  private readonly held: string[] = [];
  private timerMs = 0;

  /** When the next line is to be taken. */
  get dueMs(): number {
    return this.held.length > 0 ? this.timerMs - ALLOWANCE_MS : Infinity;
  }

  /** Calls `added` for each line, since one that is taken at once does not wait. */
  add(bytes: Buffer, added: () => void): void {
    for (const text of this.reader.take(bytes)) {
      this.isExcessive ||=
        text.length >= MAX_UNFINISHED_BYTES || this.held.length >= MAX_HELD_LINES;
      if (this.isExcessive) return;
      this.held.push(text);
      added();
    }
    this.isExcessive ||= this.reader.unfinished.length >= MAX_UNFINISHED_BYTES;
  }

  take(nowMs: number, penaltyMs: number): string {
    this.timerMs = Math.max(this.timerMs, nowMs) + penaltyMs;
    return this.held.shift() ?? '';
  }
}
