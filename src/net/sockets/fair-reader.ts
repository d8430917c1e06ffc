import type { Socket } from 'node:net';

/** The most time that one connection's input gets before the others have had their turn. */
export const TURN_MS = 5;
const FIRST_SLICE_BYTES = 2048;
const MIN_SLICE_BYTES = 256;
const MAX_SLICE_BYTES = 64 * 1024;

/**
 * Hands a socket's input over in turns. Node would deliver two megabytes from one socket in a row,
 * and if those are tiny messages, every other client's time-out runs out meanwhile.
 */
export class FairReader {
  private sliceBytes = FIRST_SLICE_BYTES;
  private spentMs = 0;
  private waiting = false;
  private paused = false;
  /** What was put back, and all that had come behind it. */
  private unread: Buffer | undefined;
  private afterwards: (() => void) | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly deliver: (bytes: Buffer) => void,
  ) {
    socket.on('data', (bytes) => this.take(bytes));
  }

  pause(unread?: Buffer): void {
    this.paused = true;
    this.unread ??= unread;
    this.waiting ||= unread !== undefined;
    this.socket.pause();
  }

  resume(): void {
    const wasPaused = this.paused;
    this.paused = false;
    if (!this.waiting) this.socket.resume();
    else if (this.unread && wasPaused) setImmediate(() => this.nextTurn(this.unread));
  }

  /** Runs once all input so far has been handed over. */
  whenDone(action: () => void): void {
    if (this.waiting) this.afterwards ??= action;
    else action();
  }

  private take(bytes: Buffer): void {
    // The usual read is one short message, and needs no stopwatch.
    if (bytes.length <= MIN_SLICE_BYTES) return this.deliver(bytes);
    let rest = bytes;
    while (rest.length > 0 && this.spentMs < TURN_MS) {
      const [slice, startMs] = [rest.subarray(0, this.sliceBytes), performance.now()];
      rest = rest.subarray(slice.length);
      this.deliver(slice);
      const tookMs = performance.now() - startMs;
      this.spentMs += tookMs;
      if (this.unread) return void (this.unread = Buffer.concat([this.unread, rest]));
      // A photo's bytes are cheap, and soon go through whole.
      const fitting = Math.min(2 * this.sliceBytes, Math.floor((slice.length * TURN_MS) / tookMs));
      this.sliceBytes = Math.max(MIN_SLICE_BYTES, Math.min(MAX_SLICE_BYTES, fitting));
    }
    if (this.spentMs < TURN_MS) return;
    this.waiting = true;
    this.socket.pause();
    setImmediate(() => this.nextTurn(rest));
  }

  private nextTurn(rest: Buffer | undefined): void {
    this.unread = undefined;
    this.waiting = false;
    this.spentMs = 0;
    if (rest?.length) this.take(rest);
    if (this.waiting) return;
    if (!this.paused) this.socket.resume();
    this.afterwards?.();
    this.afterwards = undefined;
  }
}
