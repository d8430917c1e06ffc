/**
 * Whether a number is new: up to half the space ahead of the last one taken. With one bit that is
 * "it differs", so a copy that arrives after the next packet passes for new.
 */
export function isFresh(sequence: number, last: number | undefined, space: number): boolean {
  if (last === undefined) return true;
  const ahead = (sequence - last + space) % space;
  return ahead > 0 && ahead <= space / 2;
}

/** The receiving half of stop-and-wait. Acknowledge every packet, and act on those it admits. */
export class Receiver {
  private last: number | undefined;

  constructor(private readonly space: number) {}

  /** False for a duplicate. */
  admit(sequence: number): boolean {
    const fresh = isFresh(sequence, this.last, this.space);
    if (fresh) this.last = sequence;
    return fresh;
  }

  /** The peer starts counting afresh, so any number is new. */
  reset(): void {
    this.last = undefined;
  }
}
