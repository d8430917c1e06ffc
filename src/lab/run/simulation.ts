import { setTimeout as sleep } from 'node:timers/promises';
import type { Files } from '../../actors/files.js';
import type { TransitionListener } from '../../actors/machine.js';
import { isExact, isForeign } from '../programs/cast.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { Interventions, type Action, type Intervention } from './interventions.js';
import { MemoryEnvironment } from './memory-environment.js';
import { RunMonitor, type Result } from './monitor.js';
import { Pacer } from './pacer.js';
import { Run } from './run.js';

/** Steps of the event queue in one run, and at one moment of virtual time for each member. */
export const MAX_STEPS = 100_000_000;
export const MAX_STEPS_AT_ONCE = 250_000;

/** A file that nobody has written to for this long should have been kept or thrown away. */
export const DRAFT_LIMIT_MS = 60_000;

/**
 * A user's server may still fail when its last client leaves, so a run goes on this much longer.
 */
const AFTERMATH_MS = 1000;
/** How often a run in real time looks at the clock. */
const POLL_MS = 2;

export interface Simulating {
  /** Gets a copy of every file that a host stores. */
  readonly out?: Files;
  /** In the order of their steps. */
  readonly interventions?: readonly Intervention[];
  /** For coverage. It adds about a tenth to the run. */
  readonly onTransition?: TransitionListener;
}

/** A run in memory, which goes forward only when it is stepped. */
export class Simulation {
  readonly run: Run;
  readonly monitor: RunMonitor;
  readonly interventions: Interventions;
  steps = 0;
  isOver = false;
  private readonly environment: MemoryEnvironment;
  private readonly pending: Intervention[];
  private readonly pacer: Pacer | undefined;
  private stepsAtOnce = 0;
  /** When the run ends, once all that it waited for has happened. */
  private endMs = Infinity;

  constructor(
    readonly plan: Plan,
    { out, interventions = [], onTransition }: Simulating = {},
  ) {
    this.pending = [...interventions];
    this.environment = new MemoryEnvironment(plan, (entry) => this.run.record(entry), out);
    this.run = new Run(plan, this.environment, onTransition);
    this.interventions = new Interventions(this.run, this.environment);
    this.monitor = new RunMonitor(plan, runInfoOf(plan, false));
    this.run.entry$.subscribe(this.monitor.see);
    this.pacer = isExact(plan.worldModule) ? undefined : new Pacer(plan);
    if (this.pacer) {
      this.run.entry$.subscribe(this.pacer.see);
      // A process may speak up at any time, so the queue must not run dry.
      this.environment.clock.after(plan.limitMs + 1, () => undefined);
    }
    this.run.begin();
    // So that there is a step to end on, even if nothing else is left to happen by then.
    if (plan.minimumMs > 0) this.environment.clock.after(plan.minimumMs, () => undefined);
  }

  get nowMs(): number {
    return this.environment.clock.now();
  }

  /** When the next step is due. */
  get nextMs(): number {
    return Math.min(this.environment.clock.nextMs ?? this.nowMs, this.plan.limitMs, this.endMs);
  }

  /** With no user's code in it, `step` and `finish` may be called. Else only `advance` and `complete`. */
  get isSynchronous(): boolean {
    return !this.run.supervision;
  }

  /** Runs the next event, or ends the run. False once it is over. */
  step(): boolean {
    if (this.isOver) return false;
    while (this.pending[0]?.step === this.steps) {
      this.interventions.apply(this.pending[0]);
      this.pending.shift();
    }
    const { clock } = this.environment;
    const { nextMs } = clock;
    if (nextMs === undefined || nextMs > this.endMs) return this.end();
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
    const { run, monitor } = this;
    const isDone = run.awaited.size === 0 || (monitor.isOver && monitor.owed.size === 0);
    if (run.supervision?.refusal) throw run.supervision.refusal;
    if (!isDone || this.nowMs < this.plan.minimumMs) return true;
    if (this.isSynchronous) return this.end();
    // Promises have yet to settle, and what they reject with belongs to this run.
    if (this.endMs === Infinity)
      this.endMs = this.nowMs + (isForeign(this.plan.worldModule.world.server) ? AFTERMATH_MS : 0);
    return true;
  }

  /** Goes on until the run is over, or `isThere` holds between two steps. */
  async advance(isThere: () => boolean = () => false): Promise<void> {
    const { pacer } = this;
    if (!pacer) return this.stepUntil(isThere);
    const isEarly = (): boolean => pacer.reach(this.nowMs, this.nextMs) < this.nextMs;
    while (!this.isOver && !isThere()) {
      if (!isEarly()) await this.stepUntil(() => isEarly() || isThere());
      // What a process does next is queued at the clock's time, which must therefore keep up.
      const reachMs = pacer.reach(this.nowMs, this.nextMs);
      if (!this.isOver && reachMs < this.nextMs) this.environment.clock.runUntil(reachMs);
      await sleep(POLL_MS);
    }
  }

  /** Makes a fault by hand, now. Interventions that were still to come are dropped. */
  intervene(action: Action): void {
    this.pending.length = 0;
    if (!this.isOver) this.interventions.apply({ ...action, step: this.steps });
  }

  abort(invariant: string, detail: string): false {
    this.monitor.violate(invariant, detail);
    this.isOver = true;
    return false;
  }

  finish(): Result {
    while (this.step());
    this.environment.copyRewritten();
    this.close();
    return this.monitor.result();
  }

  async complete(): Promise<Result> {
    try {
      await this.advance();
      return this.finish();
    } finally {
      this.close();
    }
  }

  /** Stops every member, wherever the run has got to. */
  close(): void {
    this.isOver = true;
    this.run.dismiss();
  }

  private async stepUntil(isThere: () => boolean): Promise<void> {
    const { supervision } = this.run;
    const step = (): boolean => !isThere() && this.step();
    if (supervision) await supervision.drive(step);
    else while (step());
  }

  private end(): false {
    const bots = this.plan.roles.filter(
      ({ name, bot }) =>
        bot !== undefined && this.run.awaited.has(name) && !this.interventions.crashed.has(name),
    );
    this.monitor.conclude(
      this.nowMs,
      bots.map(({ name }) => name),
      this.run.faults.applied,
    );
    for (const name of this.run.running.keys()) {
      const idleMs = this.environment.longestIdleDraftMs(name);
      if (idleMs <= DRAFT_LIMIT_MS) continue;
      this.monitor.violate(
        'no-leftovers',
        `${name} still holds a part of a file, untouched for ${idleMs} ms`,
      );
    }
    this.isOver = true;
    return false;
  }
}
