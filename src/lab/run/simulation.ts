import type { Files } from '../../actors/files.js';
import type { Cut } from '../../actors/journal.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { MemoryEnvironment } from './memory-environment.js';
import { RunMonitor, type Result } from './monitor.js';
import { Run } from './run.js';

/** Steps of the event queue in one run, and at one moment of virtual time for each member. */
export const MAX_STEPS = 100_000_000;
export const MAX_STEPS_AT_ONCE = 250_000;

/** A cut or heal made by hand, after so many steps of a run. */
export interface Intervention {
  readonly step: number;
  readonly type: 'partition' | 'heal';
  readonly cut: Cut;
}

export interface Simulating {
  /** Gets a copy of every file that a host stores. */
  readonly out?: Files;
  /** In the order of their steps. */
  readonly interventions?: readonly Intervention[];
}

/** A run in memory, which goes forward only when it is stepped. */
export class Simulation {
  readonly run: Run;
  readonly monitor: RunMonitor;
  readonly intervened: Intervention[] = [];
  steps = 0;
  isOver = false;
  private readonly environment: MemoryEnvironment;
  private readonly pending: Intervention[];
  private stepsAtOnce = 0;

  constructor(
    readonly plan: Plan,
    { out, interventions = [] }: Simulating = {},
  ) {
    this.pending = [...interventions];
    this.environment = new MemoryEnvironment(plan, (entry) => this.run.record(entry), out);
    this.run = new Run(plan, this.environment);
    this.monitor = new RunMonitor(plan, runInfoOf(plan, false));
    this.run.entry$.subscribe(this.monitor.see);
    this.run.begin();
  }

  get nowMs(): number {
    return this.environment.clock.now();
  }

  /** When the next step is due. */
  get nextMs(): number {
    return Math.min(this.environment.clock.nextMs ?? this.nowMs, this.plan.limitMs);
  }

  /** Runs the next event, or ends the run. False once it is over. */
  step(): boolean {
    if (this.isOver) return false;
    while (this.pending[0]?.step === this.steps) {
      this.apply(this.pending[0]);
      this.pending.shift();
    }
    const { clock } = this.environment;
    const { nextMs } = clock;
    if (nextMs === undefined) return this.end();
    if (nextMs > this.plan.limitMs) {
      clock.runUntil(this.plan.limitMs);
      return this.end();
    }
    this.stepsAtOnce = nextMs > clock.now() ? 0 : this.stepsAtOnce + 1;
    if (
      ++this.steps > MAX_STEPS ||
      this.stepsAtOnce > MAX_STEPS_AT_ONCE + 1000 * this.plan.roles.length
    ) {
      return this.abort('event-limit', `the run was still going after ${this.steps - 1} steps`);
    }
    clock.step();
    return this.run.awaited.size === 0 || this.monitor.reporter.isOver?.() ? this.end() : true;
  }

  /** Cuts or heals a link by hand, now. Interventions that were still to come are dropped. */
  intervene(type: Intervention['type'], cut: Cut): void {
    this.pending.length = 0;
    if (!this.isOver) this.apply({ step: this.steps, type, cut });
  }

  abort(invariant: string, detail: string): false {
    this.monitor.violate(invariant, detail);
    this.isOver = true;
    return false;
  }

  finish(): Result {
    while (this.step());
    this.run.dismiss();
    return this.monitor.result();
  }

  private apply(intervention: Intervention): void {
    this.intervened.push(intervention);
    this.run.partition(intervention.type, intervention.cut, intervention.step);
  }

  private end(): false {
    const bots = this.plan.roles.filter(
      ({ name, bot }) => bot !== undefined && this.run.awaited.has(name),
    );
    this.monitor.conclude(
      this.nowMs,
      bots.map(({ name }) => name),
    );
    this.isOver = true;
    return false;
  }
}
