import { gzipSync } from 'node:zlib';
import type { Observable } from 'rxjs';
import type { Entry } from '../../../actors/journal.js';
import { printable } from '../../../actors/printable.js';
import { RunMonitor } from '../../../lab/run/monitor.js';
import type { Run } from '../../../lab/run/run.js';
import { runInfoOf, type Plan } from '../../../lab/scenario/plan.js';
import { Story } from '../../../lab/story/story.js';
import type { RunData } from '../data.js';
import { secretsOf, without } from '../secrets.js';
import { counted, seconds } from '../words.js';
import { ActorRecorder } from './actors.js';
import { FrameRecorder } from './frames.js';
import { StepRecorder } from './steps.js';

/** Of the data once it is compressed. In base64, and with the rest of the page, that is under 3 MB. */
const MAX_BYTES = 1_800_000;
const MAX_THINNINGS = 8;
/** Each member's own scene is kept, but a scene of a crowd costs so much that there are fewer. */
const MEMBERS_TIMES_VIEWS = 32 * 32;
const MIN_VIEWS = 2;
/** The keys whose values the browser acts on, and which hold no text of a peer's. */
const KEYWORDS = new Set(['kind', 'tone', 'shape', 'state', 'heading', 'flash', 'pixels']);

/** A run that is about to begin. */
export interface Source {
  readonly plan: Plan;
  readonly monitor: RunMonitor;
  readonly entry$: Observable<Entry>;
  /** Its machines. A recording has none. */
  readonly run?: Run;
  readonly isReal: boolean;
}

/** Gathers what a run's page shows, as the run goes and in bounded memory. */
export class RunRecorder {
  readonly story: Story;
  readonly secrets: readonly string[];
  readonly actors: ActorRecorder | undefined;
  private readonly frames: FrameRecorder;
  private readonly steps: StepRecorder;
  private readonly views: readonly string[];
  private lastMs = 0;

  constructor(readonly source: Source) {
    const { plan, monitor, entry$, run, isReal } = source;
    const names = plan.roles.map(({ name }) => name);
    this.views = names.slice(0, Math.max(MIN_VIEWS, MEMBERS_TIMES_VIEWS / names.length));
    this.secrets = secretsOf(plan);
    this.actors = run && new ActorRecorder(run);
    this.steps = new StepRecorder(plan.worldModule.world, this.secrets);
    // A frame is known to be due only when a later entry comes, which the run's own reporter has
    // seen by then. So the scenes are those of a second one.
    const own = new RunMonitor(plan, runInfoOf(plan, isReal), false);
    this.frames = new FrameRecorder(own.reporter, this.views, plan.pace);
    entry$.subscribe((entry) => {
      // As in a run, the reporter of a game that is decided sees no more.
      if (entry.t > this.lastMs) void own.isOver;
      this.frames.pass(this.lastMs, entry.t);
      this.lastMs = entry.t;
      own.see(entry);
    });
    this.story = new Story(plan, monitor, entry$);
    this.story.row$.subscribe((row) => this.steps.add(row));
    this.story.event$.subscribe(({ atMs }) => this.frames.mark(atMs));
  }

  /** Call it once, when the run is over. It returns the data in base64, and what that leaves out. */
  finish(): { data: string; omissions: string[] } {
    const endMs = Math.max(this.lastMs, this.source.monitor.nowMs);
    this.frames.pass(this.lastMs, endMs);
    this.frames.take(endMs);
    for (let thinnings = 0; ; thinnings++) {
      const data = this.dataOf(endMs);
      const packed = this.packed(data);
      if (packed.length <= MAX_BYTES || thinnings === MAX_THINNINGS)
        return { data: packed.toString('base64'), omissions: this.omissionsOf(data) };
      const isLarge = (part: unknown): boolean => this.packed(part).length > MAX_BYTES / 4;
      if (isLarge(data.frames)) this.frames.thin();
      if (isLarge(data.steps)) this.steps.thin();
      if (isLarge(data.actors)) this.actors?.thin();
    }
  }

  private dataOf(endMs: number): RunData<unknown> {
    const { pace, roles } = this.source.plan;
    return {
      endMs,
      pace,
      members: roles.map(({ name, bot }) => ({ name, isBot: bot !== undefined })),
      views: this.views,
      frames: this.frames.frames.map(({ atMs, delta }) => ({
        atMs,
        delta: delta.map((change): unknown =>
          typeof change === 'string' ? JSON.parse(change) : change,
        ),
      })),
      events: this.story.events,
      steps: this.steps.steps(),
      actors: this.actors?.actors ?? [],
      configurations: this.actors?.configurations ?? [],
      isRecording: !this.actors,
    };
  }

  private packed(data: unknown): Buffer {
    const shown = (key: string, value: unknown): unknown =>
      typeof value === 'string' && !KEYWORDS.has(key)
        ? printable(without(this.secrets, value))
        : value;
    return gzipSync(JSON.stringify(data, shown));
  }

  private omissionsOf({ steps, events, members, views }: RunData<unknown>): string[] {
    const { frames, actors, story } = this;
    const thinned = [
      frames.thinnedMs > 0 && `a scene every ${seconds(frames.thinnedMs)} s`,
      steps.length < this.steps.count &&
        `${steps.length.toLocaleString('en')} of ${counted(this.steps.count, 'row')} of traffic`,
      events.length < story.count &&
        `${events.length.toLocaleString('en')} of ${counted(story.count, 'notable event')}`,
      !!actors?.thinnedMs && `each machine's state every ${seconds(actors.thinnedMs)} s`,
      !!actors?.isFull && `the first ${counted(actors.actors.length, 'machine')}`,
    ].filter((what) => what !== false);
    return [
      ...(thinned.length > 0
        ? [
            `This run is too long for one page, so it was thinned. The page holds ${new Intl.ListFormat('en').format(thinned)}. A trace holds all of it.`,
          ]
        : []),
      ...(views.length < members.length
        ? [
            `The scene follows only the first ${views.length} of the ${counted(members.length, 'member')}.`,
          ]
        : []),
    ];
  }
}
