import type { RunMonitor } from '../../lab/run/monitor.js';
import type { Run } from '../../lab/run/run.js';
import { Simulation, type Intervention } from '../../lab/run/simulation.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { Playback } from '../../lab/trace/playback.js';
import type { Trace } from '../../lab/trace/reader.js';
import { remember } from '../../worlds/engines/recent.js';
import { isolating, type Show } from './show.js';
import { Traffic } from './traffic.js';

/** The most real time that one tick spends on the run, so that keys are answered meanwhile. */
const BUDGET_MS = 15;
const REMEMBERED_EVENTS = 1000;

/** A run in virtual time that can be paused and rewound. Going back is running again, but faster. */
export class Timeline implements Show {
  paused = false;
  /** Virtual seconds a real second. */
  speed: number;
  nowMs = 0;
  traffic: Traffic;
  private source: Simulation | Playback;
  /** Set while it hurries to some moment. */
  private goal: (() => boolean) | undefined;
  /** A run with a user's promises in it goes on between two ticks, and may fail there. */
  private stepping: Simulation | undefined;
  private failure: Error | undefined;
  /** The steps after which something had happened, the latest last. */
  private marks: number[] = [];

  /** With a `recording` it shows that, and runs nothing. */
  constructor(
    readonly plan: Plan,
    public interventions: Intervention[] = [],
    readonly recording?: Trace,
  ) {
    this.speed = plan.pace;
    [this.source, this.traffic] = this.load();
  }

  get monitor(): RunMonitor {
    return this.source.monitor;
  }

  get run(): Run | undefined {
    return this.source instanceof Simulation ? this.source.run : undefined;
  }

  get isOver(): boolean {
    return this.source.isOver;
  }

  get isSeeking(): boolean {
    return this.goal !== undefined;
  }

  get network(): string {
    return this.recording && this.recording.header.source !== 'sim'
      ? 'recorded'
      : this.plan.netName;
  }

  tick(realMs: number): void {
    if (this.failure) throw this.failure;
    if (this.stepping === this.source) return;
    const { goal } = this;
    if (goal) {
      this.runUntil(goal, (reached) => {
        if (reached && this.goal === goal) this.goal = undefined;
        this.nowMs = this.source.nowMs;
      });
    } else if (!this.paused && !this.isOver) {
      const targetMs = this.nowMs + realMs * this.speed;
      this.runUntil(
        () => this.source.nextMs > targetMs,
        (reached) => (this.nowMs = reached && !this.isOver ? targetMs : this.source.nowMs),
      );
    }
  }

  stepForward(): void {
    const last = this.marks.at(-1);
    this.paused = true;
    this.hurry(() => this.marks.at(-1) !== last);
  }

  stepBack(): void {
    if (this.goal) return;
    const step = this.marks.at(-2) ?? 0;
    this.paused = true;
    this.rewind();
    this.hurry(() => this.source.steps >= step);
  }

  seek(timeMs: number): void {
    if (timeMs < this.source.nowMs) this.rewind();
    this.hurry(() => this.source.nextMs > timeMs);
    if (!this.goal && !this.isOver) this.nowMs = Math.max(0, timeMs);
  }

  /** Stops on the event that breaks the first invariant, or at the end if none does. */
  seekViolation(): void {
    if (this.monitor.violations.length > 0) this.rewind();
    this.paused = true;
    this.hurry(() => this.monitor.violations.length > 0);
  }

  restart(): void {
    this.interventions = [];
    this.paused = false;
    this.rewind();
  }

  toggleCut(member: string): boolean {
    const { source } = this;
    if (!(source instanceof Simulation) || source.isOver || this.goal) return false;
    const cut = isolating(member);
    source.intervene(source.run.environment.partitions.has(cut) ? 'heal' : 'partition', cut);
    this.interventions = [...source.intervened];
    return true;
  }

  close(): void {
    this.source.close();
  }

  private hurry(goal: () => boolean): void {
    this.goal = goal;
    this.tick(0);
  }

  /** `then` is told whether it got there before the budget ran out. */
  private runUntil(isThere: () => boolean, then: (reached: boolean) => void): void {
    const { source } = this;
    const deadline = performance.now() + BUDGET_MS;
    const stops = (): boolean => source.isOver || isThere() || performance.now() > deadline;
    const done = (): void => then(source.isOver || isThere());
    if (source instanceof Simulation && !source.isSynchronous) {
      this.stepping = source;
      source.advance(stops).then(
        () => {
          if (this.source !== source) return;
          this.stepping = undefined;
          done();
        },
        (error: Error) => (this.failure = error),
      );
    } else {
      while (!stops()) source.step();
      done();
    }
  }

  private rewind(): void {
    this.close();
    [this.source, this.traffic] = this.load();
    this.goal = undefined;
    this.marks = [];
    this.nowMs = 0;
  }

  private load(): [Simulation | Playback, Traffic] {
    const { plan, interventions, recording } = this;
    const source = recording ? new Playback(recording) : new Simulation(plan, { interventions });
    const traffic = new Traffic(plan);
    (source instanceof Simulation ? source.run : source).entry$.subscribe((entry) => {
      traffic.add(entry);
      const isEvent = entry.type === 'sent' || entry.type === (recording ? 'heard' : 'event');
      if (isEvent && this.marks.at(-1) !== source.steps)
        remember(this.marks, source.steps, REMEMBERED_EVENTS);
    });
    return [source, traffic];
  }
}
