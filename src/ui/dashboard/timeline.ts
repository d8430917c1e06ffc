import type { Action, Intervention } from '../../lab/run/interventions.js';
import type { RunMonitor } from '../../lab/run/monitor.js';
import type { Run } from '../../lab/run/run.js';
import { Simulation } from '../../lab/run/simulation.js';
import type { Plan } from '../../lab/scenario/plan.js';
import { MachineInspector } from '../../lab/story/machines.js';
import { Story } from '../../lab/story/story.js';
import { Playback } from '../../lab/trace/playback.js';
import type { Trace } from '../../lab/trace/reader.js';
import { Comparison } from '../../lab/trace/rerun.js';
import { remember } from '../../worlds/engines/recent.js';
import { ENDED, type Show } from './show.js';
import { Traffic } from './traffic.js';

/** The most real time that one tick spends on the run, so that keys are answered meanwhile. */
const BUDGET_MS = 15;
const REMEMBERED_EVENTS = 1000;

/** One pass over a run, from its start, with all that follows it. */
interface Pass {
  readonly source: Simulation | Playback;
  readonly story: Story;
  readonly traffic: Traffic;
  readonly inspector: MachineInspector | undefined;
  readonly comparison: Comparison | undefined;
  /** The steps after which a machine or a message had moved, the latest last. */
  readonly eventSteps: number[];
  /** The same for the story's events. */
  readonly notableSteps: number[];
}

/** A run in virtual time that can be paused and rewound. Going back is running again, but faster. */
export class Timeline implements Show {
  paused = false;
  /** Virtual seconds a real second. */
  speed: number;
  nowMs = 0;
  private pass: Pass;
  /** Set while it hurries to some moment. */
  private goal: (() => boolean) | undefined;
  /** A run with a user's promises in it goes on between two ticks, and may fail there. */
  private stepping: Simulation | undefined;
  private failure: Error | undefined;

  /** With a `recording` it shows that, and runs nothing. With `expected` it runs, as long as the run matches it. */
  constructor(
    readonly plan: Plan,
    public interventions: Intervention[] = [],
    public recording?: Trace,
    private expected?: Trace,
  ) {
    this.speed = plan.pace;
    this.pass = this.load();
  }

  /** With live machines for as long as today's code makes the same run, and as recorded otherwise. */
  static of(trace: Trace): Timeline {
    return trace.header.source === 'sim' && trace.lacking.length === 0
      ? new Timeline(trace.plan, [], undefined, trace)
      : new Timeline(trace.plan, [], trace);
  }

  get story(): Story {
    return this.pass.story;
  }

  get traffic(): Traffic {
    return this.pass.traffic;
  }

  get inspector(): MachineInspector | undefined {
    return this.pass.inspector;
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
    const { source, recording, plan } = this;
    if (recording)
      return recording.header.source === 'sim' ? `${plan.netName}, recorded` : 'recorded';
    const severity = source instanceof Simulation ? source.interventions.severity : 0;
    return severity > 0 ? `${plan.netName}+${severity}` : plan.netName;
  }

  private get source(): Simulation | Playback {
    return this.pass.source;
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

  /** To the next event of a machine, or to the next of the story. */
  stepForward(to: 'eventSteps' | 'notableSteps' = 'eventSteps'): void {
    const last = this.pass[to].at(-1);
    this.paused = true;
    this.hurry(() => this.pass[to].at(-1) !== last);
  }

  stepBack(to: 'eventSteps' | 'notableSteps' = 'eventSteps'): void {
    if (this.goal) return;
    const { steps } = this.source;
    const isHere = this.nowMs === this.source.nowMs && !this.isOver;
    const step = this.pass[to].findLast((each) => each < steps || !isHere) ?? 0;
    this.paused = true;
    this.rewind();
    this.hurry(() => this.source.steps >= step);
  }

  seek(timeMs: number): void {
    if (timeMs < this.source.nowMs) this.rewind();
    this.hurry(() => this.source.nextMs > timeMs);
    if (!this.goal && !this.isOver) this.nowMs = Math.max(0, timeMs);
  }

  /** Stops on the story's event of this number. */
  seekNotable(number: number): void {
    this.paused = true;
    this.rewind();
    this.hurry(() => this.story.count >= number);
  }

  /** Stops on the event that brings the violation of this index, or at the end if there is none. */
  seekViolation(index: number): void {
    if (this.monitor.violations.length > index) this.rewind();
    this.paused = true;
    this.hurry(() => this.monitor.violations.length > index);
  }

  restart(): void {
    this.interventions = [];
    this.paused = false;
    this.rewind();
  }

  intervene(action: Action): string | undefined {
    const { source } = this;
    if (!(source instanceof Simulation)) return 'A recording cannot be changed';
    if (source.isOver) return ENDED;
    if (this.goal) return 'Wait until the seeking is over';
    const objection = source.interventions.objectionTo(action);
    if (objection) return objection;
    // From here on it is no longer the run of the trace.
    this.pass.comparison?.close();
    [this.expected, this.pass] = [undefined, { ...this.pass, comparison: undefined }];
    source.intervene(action);
    this.interventions = [...source.interventions.made];
    return undefined;
  }

  close(): void {
    this.pass.comparison?.close();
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
    const stops = (): boolean =>
      this.differs() || source.isOver || isThere() || performance.now() > deadline;
    const done = (): void =>
      this.differs() ? this.showRecording() : then(source.isOver || isThere());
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

  private differs(): boolean {
    const { comparison } = this.pass;
    return Boolean(comparison?.compare() && comparison.difference);
  }

  /** Goes on from the same moment, in the trace itself. */
  private showRecording(): void {
    const { goal, nowMs } = this;
    [this.recording, this.expected] = [this.expected, undefined];
    this.rewind();
    this.goal = () => this.source.nextMs > nowMs && (goal?.() ?? true);
  }

  private rewind(): void {
    this.close();
    this.pass = this.load();
    this.goal = undefined;
    this.nowMs = 0;
  }

  private load(): Pass {
    const { plan, interventions, recording, expected } = this;
    const source = recording ? new Playback(recording) : new Simulation(plan, { interventions });
    const simulation = source instanceof Simulation ? source : undefined;
    const { entry$ } = source instanceof Simulation ? source.run : source;
    const story = Story.of(source);
    const [eventSteps, notableSteps]: [number[], number[]] = [[], []];
    const mark = (steps: number[]): void => {
      if (steps.at(-1) !== source.steps) remember(steps, source.steps, REMEMBERED_EVENTS);
    };
    story.event$.subscribe(() => mark(notableSteps));
    entry$.subscribe(({ type }) => {
      if (type === 'sent' || type === (recording ? 'heard' : 'event')) mark(eventSteps);
    });
    return {
      source,
      story,
      traffic: new Traffic(plan, story.traffic),
      inspector: simulation && new MachineInspector(simulation.run),
      comparison: simulation && expected && new Comparison(expected, simulation),
      eventSteps,
      notableSteps,
    };
  }
}
