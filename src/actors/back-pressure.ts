import { Observable, type Subscription } from 'rxjs';
import type { Clock, Timer } from './clock.js';
import { WINDOW_BYTES, type Connection } from './network.js';

/**
 * The bytes that one sender may add to a reader's backlog. The share shrinks once that is crowded.
 */
export const SENDER_SHARE_BYTES = 128 * 1024;
const CROWDED_BYTES = 1024 * 1024;
const CROWDED_SHARE_BYTES = 4096;
/** Only a reader's own requests, or hundreds of senders at once, can make a backlog so long. */
export const BACKLOG_LIMIT_BYTES = 4 * 1024 * 1024;
/** A kernel shows a reader's progress in steps of up to a megabyte, so this cannot be much less. */
export const STALL_MS = 30_000;
/** A sender's input is served in slices of this size, so that it can be paused between them. */
const SLICE_BYTES = 2048;

/**
 * Slows a server's senders to the pace of their readers. What is written while one connection's
 * input is served is charged to that connection. One that has used up its share of a backlog is not
 * read until the backlog is gone, while all others go on. A reader is given up only if it keeps a
 * sender waiting and has taken nothing for `STALL_MS`.
 */
export class BackPressure {
  /** Whose input is being served. */
  sender: Flow | undefined;

  constructor(readonly clock: Clock) {}
}

/** One connection under back-pressure, as a sender and as a reader. */
export class Flow {
  readonly limitBytes = BACKLOG_LIMIT_BYTES;
  /** The readers that it waits for. */
  private readonly awaited = new Set<Flow>();
  /** What each sender has added to its backlog. */
  private readonly charges = new Map<Flow, number>();
  private writtenBytes = 0;
  private takenBytes = 0;
  private takenMs = 0;
  private draining: Subscription | undefined;
  private watchdog: Timer | undefined;

  constructor(
    private readonly shared: BackPressure,
    private readonly connection: Connection,
    private readonly stalled: () => void,
  ) {}

  /** The connection's input, which stops while it waits for a reader. */
  get data$(): Observable<Buffer> {
    return new Observable((subscriber) =>
      this.connection.data$.subscribe({
        next: (bytes) => this.serve(bytes, (slice) => subscriber.next(slice)),
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
  }

  wrote(length: number): void {
    const { connection, charges } = this;
    const { sender, clock } = this.shared;
    this.writtenBytes += length;
    if (connection.queuedBytes < WINDOW_BYTES) return;
    if (!this.draining) {
      this.draining = connection.drained$.subscribe(() => this.releaseSenders());
      this.takenMs = clock.now();
    }
    this.noteProgress();
    if (!sender) return;
    const charge = (charges.get(sender) ?? 0) + length;
    charges.set(sender, charge);
    const isCrowded = connection.queuedBytes > CROWDED_BYTES;
    if (charge <= (isCrowded ? CROWDED_SHARE_BYTES : SENDER_SHARE_BYTES)) return;
    sender.awaited.add(this);
    if (!this.watchdog) this.watch();
  }

  /** The backlog is gone, or the connection is. */
  releaseSenders(): void {
    this.draining?.unsubscribe();
    this.watchdog?.cancel();
    this.draining = this.watchdog = undefined;
    for (const { awaited, connection } of this.charges.keys())
      if (awaited.delete(this) && awaited.size === 0) connection.resume();
    this.charges.clear();
  }

  private serve(bytes: Buffer, deliver: (slice: Buffer) => void): void {
    let at = 0;
    this.shared.sender = this;
    for (; at < bytes.length && this.awaited.size === 0; at += SLICE_BYTES)
      deliver(bytes.length > SLICE_BYTES ? bytes.subarray(at, at + SLICE_BYTES) : bytes);
    this.shared.sender = undefined;
    if (this.awaited.size > 0) this.connection.pause(bytes.subarray(at));
  }

  private noteProgress(): void {
    const takenBytes = this.writtenBytes - this.connection.queuedBytes;
    if (takenBytes > this.takenBytes) this.takenMs = this.shared.clock.now();
    this.takenBytes = takenBytes;
  }

  private watch(): void {
    const { clock } = this.shared;
    const { takenMs } = this;
    this.watchdog = clock.after(Math.max(0, takenMs + STALL_MS - clock.now()), () => {
      this.noteProgress();
      if (this.takenMs > takenMs) this.watch();
      else this.stalled();
    });
  }
}
