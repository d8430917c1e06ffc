import type { Clock } from '../../actors/clock.js';
import type { Cut } from '../../actors/journal.js';
import { cutOf, heals } from '../scenario/faults.js';
import type { Fault } from '../scenario/schema.js';

/** What faults do to a run. */
export interface FaultTarget {
  partition(type: 'partition' | 'heal', cut: Cut): void;
  /** Crashes or stops a member, and then calls `down`. */
  takeDown(name: string, how: 'crash' | 'stop', down: () => void): void;
  /** The last fault that held a member down is over. */
  bringUp(name: string): void;
  /** A member is down for the rest of the run. */
  abandon(name: string): void;
}

/** Applies the faults that have a time. Each ends only itself, however they overlap. */
export class FaultSchedule {
  /** The faults that have had an effect. */
  readonly applied = new Set<Fault>();
  private readonly cuts = new Map<Fault, Cut>();
  /** For each member, how many faults hold it down. */
  private readonly outages = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly target: FaultTarget,
  ) {}

  begin(faults: readonly Fault[]): void {
    for (const fault of faults) {
      if (fault.at !== undefined) this.clock.after(fault.at, () => this.apply(fault));
    }
  }

  holdsDown(name: string): boolean {
    return Boolean(this.outages.get(name));
  }

  private apply(fault: Fault): void {
    const { partition, oneWay, crash, stop, for: forMs } = fault;
    const name = crash ?? stop;
    if (partition) {
      const cut = cutOf(partition, oneWay);
      this.cuts.set(fault, cut);
      this.target.partition('partition', cut);
      if (forMs !== undefined) this.clock.after(forMs, () => this.heal(fault));
    } else if (name !== undefined) {
      this.count(name, 1);
      this.target.takeDown(name, crash ? 'crash' : 'stop', () => {
        if (forMs === undefined) return this.target.abandon(name);
        this.clock.after(forMs, () => this.count(name, -1) === 0 && this.target.bringUp(name));
      });
    } else {
      const healed = [...this.cuts.keys()].filter((each) => heals(fault, each));
      if (healed.length === 0) return;
      for (const each of healed) this.heal(each);
    }
    this.applied.add(fault);
  }

  private heal(fault: Fault): void {
    const cut = this.cuts.get(fault);
    this.cuts.delete(fault);
    if (cut) this.target.partition('heal', cut);
  }

  private count(name: string, change: number): number {
    const count = (this.outages.get(name) ?? 0) + change;
    this.outages.set(name, count);
    return count;
  }
}
