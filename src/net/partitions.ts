import { Subject } from 'rxjs';
import type { Cut } from '../actors/journal.js';

/** Which hosts cannot reach which, just now. */
export class Partitions {
  readonly cut$ = new Subject<void>();
  readonly healed$ = new Subject<void>();
  private readonly cuts: Cut[] = [];

  cut(cut: Cut): void {
    this.cuts.push(cut);
    this.cut$.next();
  }

  heal(cut: Cut): void {
    const index = this.indexOf(cut);
    if (index < 0) return;
    this.cuts.splice(index, 1);
    this.healed$.next();
  }

  has(cut: Cut): boolean {
    return this.indexOf(cut) >= 0;
  }

  blocks(from: string, to: string): boolean {
    return this.cuts.length > 0 && this.cuts.some((cut) => separates(cut, from, to));
  }

  private indexOf(cut: Cut): number {
    return this.cuts.findIndex((other) => keyOf(other) === keyOf(cut));
  }
}

/**
 * A key that is equal for cuts that stop the same packets, in whatever order their hosts are named.
 */
export function keyOf({ from, to, oneWay }: Cut): string {
  const sides = [from, to].map((side) => side?.toSorted().join() ?? '');
  return oneWay ? sides.join('>') : sides.sort().join('|');
}

/** Whether a cut stops packets from one host to another. */
export function separates(cut: Cut, from: string, to: string): boolean {
  const spans = (a: string, b: string): boolean =>
    cut.from.includes(a) && (cut.to ? cut.to.includes(b) : !cut.from.includes(b));
  return spans(from, to) || (!cut.oneWay && spans(to, from));
}
