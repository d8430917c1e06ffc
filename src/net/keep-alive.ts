import type { Subscription } from 'rxjs';
import type { Clock, Timer } from '../actors/clock.js';
import type { Partitions } from './partitions.js';

/** As Node has it: a probe after this much silence, and then ten in all, a second apart. */
export const KEEP_ALIVE_IDLE_MS = 50_000;
const PROBES = 10;
const PROBE_INTERVAL_MS = 1000;
/** A kernel counts early probes among the ten, so ten of them must take a minute too. */
const EARLY_PROBE_INTERVAL_MS = 6000;

export interface KeepAliveEnds {
  readonly self: string;
  readonly peer: string;
  /** The peer has no memory of the connection, and answers a probe with an RST. */
  isForgotten(): boolean;
  fail(reason: 'connection reset' | 'connection timed out'): void;
}

/**
 * TCP's keep-alive where the lab makes the faults. A probe that is sure of its answer changes
 * nothing, so a timer runs only while there is doubt, and idle connections keep no run going.
 */
export class KeepAlive {
  private heardMs: number;
  private nextEarlyMs = -Infinity;
  private timer: Timer | undefined;
  private readonly watching: Subscription;

  constructor(
    private readonly clock: Clock,
    private readonly partitions: Partitions,
    private readonly ends: KeepAliveEnds,
  ) {
    this.heardMs = clock.now();
    this.watching = partitions.cut$.subscribe(() => this.check());
    this.check();
  }

  heard(): void {
    this.heardMs = this.nextEarlyMs = this.clock.now();
  }

  /** Sends a probe before its time, unless the peer has not spoken since a recent one. */
  probeEarly(send: () => void): void {
    const nowMs = this.clock.now();
    if (this.watching.closed || nowMs < this.nextEarlyMs) return;
    this.nextEarlyMs = nowMs + EARLY_PROBE_INTERVAL_MS;
    send();
  }

  /** Something has happened that a probe may find. */
  check(): void {
    if (this.timer || this.watching.closed || !(this.isCut || this.ends.isForgotten())) return;
    // The probes since the last word were all answered.
    const idleMs = (this.clock.now() - this.heardMs) % KEEP_ALIVE_IDLE_MS;
    this.probeAfter(KEEP_ALIVE_IDLE_MS - idleMs, PROBES);
  }

  stop(): void {
    this.watching.unsubscribe();
    this.timer?.cancel();
  }

  private get isCut(): boolean {
    const { self, peer } = this.ends;
    return this.partitions.blocks(self, peer) || this.partitions.blocks(peer, self);
  }

  private probeAfter(delayMs: number, probesLeft: number): void {
    const { heardMs } = this;
    this.timer = this.clock.after(delayMs, () => {
      this.timer = undefined;
      if (this.heardMs > heardMs) this.check();
      else if (probesLeft === 0) this.ends.fail('connection timed out');
      else if (this.isCut) this.probeAfter(PROBE_INTERVAL_MS, probesLeft - 1);
      else if (this.ends.isForgotten()) this.ends.fail('connection reset');
      else this.heard();
    });
  }
}
