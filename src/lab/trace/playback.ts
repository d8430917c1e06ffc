import { Subject } from 'rxjs';
import type { Entry } from '../../actors/journal.js';
import { RunMonitor } from '../run/monitor.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { holdsBothSides } from './format.js';
import type { Trace, TraceLine } from './reader.js';

/** A trace shown as it was written, with no machine running: a recording, or an older release's run. */
export class Playback {
  readonly entry$ = new Subject<Entry>();
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  steps = 0;
  nowMs = 0;
  /** Known once it is over. */
  truncated = false;
  private readonly lines: Generator<TraceLine, boolean>;
  private next: Entry | undefined;

  constructor(trace: Trace) {
    const { plan, header } = trace;
    this.plan = plan;
    const runInfo = runInfoOf(plan, header.source !== 'sim');
    this.monitor = new RunMonitor(plan, runInfo, holdsBothSides(header));
    this.entry$.subscribe(this.monitor.see);
    this.lines = trace.lines();
    this.advance();
  }

  static through(trace: Trace): Playback {
    const playback = new Playback(trace);
    while (playback.step());
    return playback;
  }

  get isOver(): boolean {
    return this.next === undefined;
  }

  get nextMs(): number {
    return this.next?.t ?? this.nowMs;
  }

  step(): boolean {
    if (!this.next) return false;
    this.steps++;
    this.nowMs = this.next.t;
    this.entry$.next(this.next);
    this.advance();
    return !this.isOver;
  }

  close(): void {
    this.lines.return(false);
  }

  private advance(): void {
    const next = this.lines.next();
    this.next = next.done ? undefined : next.value.entry;
    if (!next.done) return;
    this.truncated = !next.value;
    if (next.value) this.monitor.conclude(this.nowMs, []);
  }
}
