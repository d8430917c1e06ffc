import type { Jury } from '../../lab/run/jury.js';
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
  private reel: Simulation | Playback;
  /** Set while it hurries to some moment. */
  private goal: (() => boolean) | undefined;
  /** The steps after which something had happened, the latest last. */
  private marks: number[] = [];

  /** With a `recording` it shows that, and runs nothing. */
  constructor(
    readonly plan: Plan,
    public interventions: Intervention[] = [],
    readonly recording?: Trace,
  ) {
    this.speed = plan.pace;
    [this.reel, this.traffic] = this.load();
  }

  get jury(): Jury {
    return this.reel.jury;
  }

  get run(): Run | undefined {
    return this.reel instanceof Simulation ? this.reel.run : undefined;
  }

  get isOver(): boolean {
    return this.reel.isOver;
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
    if (this.goal) {
      if (this.runUntil(this.goal)) this.goal = undefined;
      this.nowMs = this.reel.nowMs;
    } else if (!this.paused && !this.isOver) {
      const targetMs = this.nowMs + realMs * this.speed;
      const reached = this.runUntil(() => this.reel.nextMs > targetMs);
      this.nowMs = reached && !this.isOver ? targetMs : this.reel.nowMs;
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
    this.hurry(() => this.reel.steps >= step);
  }

  seek(timeMs: number): void {
    if (timeMs < this.reel.nowMs) this.rewind();
    this.hurry(() => this.reel.nextMs > timeMs);
    if (!this.goal && !this.isOver) this.nowMs = Math.max(0, timeMs);
  }

  /** Stops on the event that breaks the first invariant, or at the end if none does. */
  seekViolation(): void {
    if (this.jury.violations.length > 0) this.rewind();
    this.paused = true;
    this.hurry(() => this.jury.violations.length > 0);
  }

  restart(): void {
    this.interventions = [];
    this.paused = false;
    this.rewind();
  }

  toggleCut(member: string): boolean {
    const { reel } = this;
    if (!(reel instanceof Simulation) || reel.isOver || this.goal) return false;
    const cut = isolating(member);
    reel.intervene(reel.run.venue.partitions.has(cut) ? 'heal' : 'partition', cut);
    this.interventions = [...reel.intervened];
    return true;
  }

  close(): void {
    if (this.reel instanceof Simulation) this.reel.run.dismiss();
    else this.reel.close();
  }

  private hurry(goal: () => boolean): void {
    this.goal = goal;
    this.tick(0);
  }

  /** False if the budget ran out first. */
  private runUntil(isThere: () => boolean): boolean {
    const deadline = performance.now() + BUDGET_MS;
    while (!this.isOver && !isThere()) {
      if (performance.now() > deadline) return false;
      this.reel.step();
    }
    return true;
  }

  private rewind(): void {
    this.close();
    [this.reel, this.traffic] = this.load();
    this.goal = undefined;
    this.marks = [];
    this.nowMs = 0;
  }

  private load(): [Simulation | Playback, Traffic] {
    const { plan, interventions, recording } = this;
    const reel = recording ? new Playback(recording) : new Simulation(plan, { interventions });
    const traffic = new Traffic(plan);
    (reel instanceof Simulation ? reel.run : reel).entry$.subscribe((entry) => {
      traffic.add(entry);
      const isEvent = entry.type === 'sent' || entry.type === (recording ? 'heard' : 'event');
      if (isEvent && this.marks.at(-1) !== reel.steps)
        remember(this.marks, reel.steps, REMEMBERED_EVENTS);
    });
    return [reel, traffic];
  }
}
