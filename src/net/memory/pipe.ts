import type { Timer } from '../../actors/clock.js';
import { WINDOW_BYTES } from '../../actors/network.js';
import type { Link } from './link.js';
import { RESEND_MS } from './mishaps.js';

/** How long TCP keeps resending into a partition. */
export const GIVE_UP_MS = 60_000;

export const MAX_TRANSIT_BYTES = 16 * 1024 * 1024;

export interface PipeEnds {
  arrive(bytes: Buffer): void;
  /** The writer may go on. */
  drained(): void;
  /** The network reset the connection, at both ends. */
  broken(): void;
  /** The writer has resent into a partition for too long. The reader knows nothing of it. */
  timedOut(): void;
}

interface Segment {
  /** When it has left its host for the last time. */
  readonly leftMs: number;
  readonly dueMs: number;
  /** Bytes, or what a SYN, FIN or RST does on arrival. */
  readonly payload: Buffer | (() => void);
  readonly merges: boolean;
}

/** One direction of a stream: whatever the link does, bytes arrive in order or not at all. */
export class Pipe {
  private heldBytes = 0;
  /** What may be under way besides the window, so that latency does not throttle a link. */
  private readonly transitBytes: number;
  private segments: Segment[] = [];
  private timer: Timer | undefined;
  private paused = false;
  private full = false;
  private dead = false;
  private resends = true;

  constructor(
    private readonly link: Link,
    private readonly ends: PipeEnds,
    usualBandwidth = 0,
  ) {
    const { bandwidth = usualBandwidth, latency, jitter } = link.context.conditions;
    this.transitBytes = Math.min(MAX_TRANSIT_BYTES, (bandwidth * (latency + jitter)) / 1000);
  }

  get queuedBytes(): number {
    return Math.max(0, Math.floor(this.heldBytes - this.transitBytes));
  }

  write(bytes: Buffer): boolean {
    if (this.dead || bytes.length === 0) return true;
    const leftMs = this.link.departureMs(bytes.length);
    const transitMs = this.link.transitMs();
    const mishap = this.link.mishap('stream', bytes.length);
    if (!mishap) {
      this.push(leftMs, transitMs, bytes);
    } else if (mishap.reset) {
      this.push(leftMs, transitMs, () => this.ends.broken());
      this.dead = true;
    } else {
      const lateMs = (mishap.delay ?? 0) + (mishap.merge ?? 0) + (mishap.drop ? RESEND_MS : 0);
      let start = 0;
      for (const [piece, end] of [...(mishap.split ?? []), bytes.length].entries()) {
        const payload = bytes.subarray(start, end);
        if (payload.length > 0)
          this.push(leftMs + lateMs, transitMs + piece, payload, 'merge' in mishap);
        start += payload.length;
      }
    }
    this.full ||= this.queuedBytes >= WINDOW_BYTES;
    return !this.full;
  }

  /** Runs `action` at the far end, after all that was written before. */
  signal(action: () => void): void {
    if (!this.dead) this.push(this.link.departureMs(0), this.link.transitMs(), action);
  }

  /** Drops what is still with the writer. `action` then runs at the far end, unless a partition loses it. */
  abort(action: () => void): void {
    const unsent = this.segments.splice(this.sentCount());
    const length = unsent.reduce(
      (sum, { payload }) => sum + (typeof payload === 'function' ? 0 : payload.length),
      0,
    );
    this.heldBytes -= length;
    this.link.withdraw(length);
    this.timer?.cancel();
    this.timer = undefined;
    this.resends = this.dead = false;
    this.signal(action);
    this.dead = true;
  }

  /** `unread` has arrived already, and is put back. */
  pause(unread?: Buffer): void {
    this.paused = true;
    if (!unread?.length) return;
    this.segments.unshift({ leftMs: 0, dueMs: 0, payload: unread, merges: false });
    this.heldBytes += unread.length;
  }

  resume(): void {
    this.paused = false;
    this.schedule();
  }

  /** Drops what is under way, and carries no more. */
  destroy(): void {
    this.dead = true;
    this.segments = [];
    this.heldBytes = 0;
    this.timer?.cancel();
    this.timer = undefined;
  }

  private sentCount(): number {
    if (this.link.isCut) return 0;
    const nowMs = this.link.context.clock.now();
    const first = this.segments.findIndex(({ leftMs }) => leftMs > nowMs);
    return first < 0 ? this.segments.length : first;
  }

  private push(
    leftMs: number,
    transitMs: number,
    payload: Segment['payload'],
    merges = false,
  ): void {
    this.segments.push({ leftMs, dueMs: leftMs + transitMs, payload, merges });
    if (typeof payload !== 'function') this.heldBytes += payload.length;
    this.schedule();
  }

  private schedule(): void {
    const head = this.segments[0];
    if (!head || this.timer || this.paused) return;
    const { clock } = this.link.context;
    this.timer = clock.after(head.dueMs - clock.now(), this.deliver);
  }

  private readonly deliver = (): void => {
    this.timer = undefined;
    if (this.paused) return;
    if (this.link.isCut) return this.resends ? this.awaitHeal() : this.destroy();
    const head = this.segments.shift();
    if (!head) return;
    if (typeof head.payload === 'function') {
      head.payload();
    } else {
      const bytes = head.merges ? this.withFollowers(head.payload) : head.payload;
      this.heldBytes -= bytes.length;
      this.ends.arrive(bytes);
    }
    if (this.full && this.queuedBytes < WINDOW_BYTES) {
      this.full = false;
      this.ends.drained();
    }
    this.schedule();
  };

  private withFollowers(first: Buffer): Buffer {
    const parts = [first];
    for (const { dueMs, payload } of this.segments) {
      if (typeof payload === 'function' || dueMs > this.link.context.clock.now()) break;
      parts.push(payload);
    }
    this.segments.splice(0, parts.length - 1);
    return Buffer.concat(parts);
  }

  private awaitHeal(): void {
    const { clock, partitions } = this.link.context;
    const giveUp = clock.after(GIVE_UP_MS, () => this.ends.timedOut());
    const watching = partitions.healed$.subscribe(() => {
      if (this.link.isCut) return;
      this.timer?.cancel();
      this.timer = undefined;
      this.schedule();
    });
    this.timer = {
      cancel: () => {
        giveUp.cancel();
        watching.unsubscribe();
      },
    };
  }
}
