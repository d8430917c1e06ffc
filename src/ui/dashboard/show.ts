import type { Cut } from '../../actors/journal.js';
import type { Action } from '../../lab/run/interventions.js';
import type { LiveRun } from '../../lab/run/live.js';
import type { RunMonitor } from '../../lab/run/monitor.js';
import type { Run } from '../../lab/run/run.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { MachineInspector } from '../../lab/story/machines.js';
import { Story } from '../../lab/story/story.js';
import { Traffic } from './traffic.js';

/** A run as the dashboard sees it. One that can be rewound is a Timeline. */
export interface Show {
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  readonly story: Story;
  /** Its machines. A recording has none. */
  readonly run: Run | undefined;
  readonly inspector: MachineInspector | undefined;
  readonly traffic: Traffic;
  readonly nowMs: number;
  readonly isOver: boolean;
  /** Where its packets travel, in a word or two. */
  readonly network: string;
  /** Lets real time pass. */
  tick(realMs: number): void;
  /** Makes a fault by hand, or returns the reason why it cannot. */
  intervene(action: Action): string | undefined;
}

export const ENDED = 'The run has ended, so nothing can be done to it';

export function isolating(member: string): Cut {
  return { from: [member] };
}

/** Make it before the run begins, so that it sees every entry. */
export class LiveShow implements Show {
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  readonly story: Story;
  readonly run: Run;
  readonly inspector: MachineInspector;
  readonly traffic: Traffic;
  readonly network = 'sockets';
  private endMs: number | undefined;

  constructor(private readonly live: LiveRun) {
    ({ plan: this.plan, run: this.run } = live);
    this.monitor = live.watch();
    this.story = new Story(live.plan, this.monitor, live.run.entry$);
    this.inspector = new MachineInspector(live.run);
    this.traffic = new Traffic(live.plan, this.story.traffic);
    live.run.entry$.subscribe({ complete: () => (this.endMs = live.nowMs) });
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

  intervene(action: Action): string | undefined {
    if (this.isOver) return ENDED;
    if (action.type === 'fault') return 'On real sockets the only fault by hand is a cut, with c';
    this.run.partition(action.type, action.cut);
    return undefined;
  }
}
