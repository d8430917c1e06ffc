/**
 * A flood is messages sent back to back. A client may send a burst of so many, and then so many a
 * second.
 */
export const FLOOD_BURST = 20_000;
export const FLOOD_RATE = 1000;
/** A client trickles when one message has taken this long, and this many reads. */
export const TRICKLE_MS = 120_000;
export const TRICKLE_READS = 8;

/** Watches the pace of a client's input. Both calls return the rule that it broke, if any. */
export class RateLimiter {
  private heardInRead = 0;
  /**
   * The time by which the back-to-back messages so far would have come, had they kept to the
   * allowed rate.
   */
  private floodedUntilMs = 0;
  private readsSinceHeard = 0;
  private firstReadMs = 0;

  read(nowMs: number): string | undefined {
    this.heardInRead = 0;
    if (this.readsSinceHeard++ === 0) this.firstReadMs = nowMs;
    const trickles = this.readsSinceHeard > TRICKLE_READS && nowMs - this.firstReadMs > TRICKLE_MS;
    return trickles ? `a message is finished within ${TRICKLE_MS / 1000} s` : undefined;
  }

  heard(nowMs: number): string | undefined {
    this.readsSinceHeard = 0;
    if (this.heardInRead++ === 0) return undefined;
    this.floodedUntilMs = Math.max(this.floodedUntilMs, nowMs) + 1000 / FLOOD_RATE;
    const floods = this.floodedUntilMs - nowMs > (1000 * FLOOD_BURST) / FLOOD_RATE;
    return floods ? `a client is at most ${FLOOD_BURST} messages ahead` : undefined;
  }
}
