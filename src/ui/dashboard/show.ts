import type { Cut } from '../../actors/journal.js';
import type { LiveRun } from '../../lab/run/live.js';
import type { RunMonitor } from '../../lab/run/monitor.js';
import type { Run } from '../../lab/run/run.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { Traffic } from './traffic.js';

/** A run as the dashboard sees it. One that can be rewound is a Timeline. */
export interface Show {
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  /** Its machines. A recording has none. */
  readonly run: Run | undefined;
  readonly traffic: Traffic;
  readonly nowMs: number;
  readonly isOver: boolean;
  /** Where its packets travel, in a word or two. */
  readonly network: string;
  /** Lets real time pass. */
  tick(realMs: number): void;
  /** Cuts a member off, or heals that cut. False if this show has no such links. */
  toggleCut(member: string): boolean;
}

export function isolating(member: string): Cut {
  return { from: [member] };
}

/** Make it before the run begins, so that it sees every entry. */
export class LiveShow implements Show {
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  readonly run: Run;
  readonly traffic: Traffic;
  readonly network = 'sockets';
  private endMs: number | undefined;

  constructor(private readonly live: LiveRun) {
    ({ plan: this.plan, run: this.run } = live);
    this.monitor = live.watch();
    this.traffic = new Traffic(live.plan);
    live.run.entry$.subscribe({
      next: this.traffic.add,
      complete: () => (this.endMs = live.nowMs),
    });
  }

  get nowMs(): number {
    return this.endMs ?? this.live.nowMs;
  }

  get isOver(): boolean {
    return this.live.isOver;
  }

  tick(): void {
    // Real time passes by itself.
  }

  toggleCut(member: string): boolean {
    const cut = isolating(member);
    this.run.partition(this.run.environment.partitions.has(cut) ? 'heal' : 'partition', cut);
    return true;
  }
}
