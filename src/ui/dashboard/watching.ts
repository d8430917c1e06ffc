import { isMachineSnapshot } from 'xstate';
import { duration } from '../../actors/duration.js';
import { loadScenario } from '../../lab/scenario/load.js';
import { planRun, type Loaded } from '../../lab/scenario/plan.js';
import { run, type Line, type Size } from '../line.js';
import { actorRows, type ActorRow } from './actors.js';
import { messageLines, valueLines } from './details.js';
import { FAULT_KEYS, pressFault } from './faults.js';
import { helpLines, hintsFor } from './keys.js';
import { Cursor, drawStoryList, drawTrafficList } from './lists.js';
import { drawPanes, drawViolation, PANES, type Pane } from './panes.js';
import { Picker } from './picker.js';
import { Reader } from './reader.js';
import type { Show } from './show.js';
import { statusLine } from './status.js';
import { Timeline } from './timeline.js';
import type { TrafficFilter } from './traffic.js';
import { block, keyLine, Prompt, type View } from './view.js';

/** One press of `[` or `]` is this long at the current speed. */
const SEEK_REAL_MS = 3000;
const MAX_SPEED = 1e6;

/** A line that is being typed, and what becomes of it. */
interface Question {
  readonly prompt: Prompt;
  readonly hint: string;
  answer(typed: string): void;
}

/** The dashboard of a run that is watched. */
export class Watching implements View {
  isClosed = false;
  private selected: ActorRow | undefined;
  private pane: Pane = 'all';
  private raw = false;
  /** The index of the violation whose cause is shown. */
  private violation = 0;
  private search: string | undefined;
  private cursor = new Cursor();
  private overlay: Reader | Picker | undefined;
  private question: Question | undefined;
  private notice: string | undefined;
  /** What to do once the timeline has got where it was sent. */
  private onArrival: (() => void) | undefined;

  /** `loaded` is the scenario that other seeds are drawn from. */
  constructor(
    public show: Show,
    private loaded?: Loaded,
  ) {}

  tick(realMs: number): void {
    if (!this.overlay && !this.question) this.show.tick(realMs);
    this.arrive();
  }

  press(key: string): void {
    const { overlay, question, show } = this;
    this.notice = this.onArrival = undefined;
    if (question) this.type(question, key);
    else if (key === 'q') this.isClosed = true;
    else if (overlay instanceof Picker && key !== 'escape') this.pick(overlay, key);
    else if (overlay)
      this.overlay = overlay instanceof Reader && overlay.press(key) ? overlay : undefined;
    else if (this.browse(key) || this.look(key)) return;
    else if (show instanceof Timeline) this.drive(show, key);
    else this.driveLive(key);
    this.arrive();
  }

  draw(size: Size, colour: boolean): Line[] {
    const body = { ...size, height: size.height - 2 };
    return [
      statusLine(this.show, size.width),
      ...block(this.overlay?.draw(body) ?? this.drawPane(body, colour), body.height),
      this.footer(size.width),
    ];
  }

  private get filter(): TrafficFilter {
    return { party: this.selected?.party, raw: this.raw, search: this.search };
  }

  private drawPane(size: Size, colour: boolean): Line[] {
    const { show, pane, raw, cursor } = this;
    if (pane === 'traffic') return drawTrafficList(show, this.filter, cursor, size);
    if (pane === 'story') return drawStoryList(show.story.events, cursor, size);
    if (pane === 'cause') return drawViolation(show, this.violation, raw, size);
    return drawPanes(show, { pane, raw, selected: this.selected?.key, colour }, size);
  }

  /** The keys of the two lists. */
  private browse(key: string): boolean {
    const { show, cursor } = this;
    if (this.pane === 'traffic') {
      const rows = show.traffic.rows(this.filter);
      const row = key === 'enter' && rows[cursor.indexIn(rows)];
      if (row) this.overlay = new Reader('Message', messageLines(show.plan.worldModule.world, row));
      return key === 'enter' || cursor.press(key, rows);
    }
    if (this.pane !== 'story') return false;
    const { events } = show.story;
    const event = key === 'enter' && events[cursor.indexIn(events)];
    if (event && show instanceof Timeline) {
      show.seekNotable(event.number);
      this.turnTo('all');
    }
    if (event && event.kind === 'violation') {
      const index = events.filter(({ kind }) => kind === 'violation').indexOf(event);
      [this.pane, this.violation] = ['cause', index];
    }
    return key === 'enter' || cursor.press(key, events);
  }

  /** The keys that work on any show. */
  private look(key: string): boolean {
    const { pane } = this;
    if (key === '?') this.overlay = new Reader('Keys', helpLines());
    else if (key === 'b') this.raw = !this.raw;
    else if (key === 'tab')
      this.turnTo(PANES[PANES.findIndex((each) => each === pane) + 1] ?? 'all');
    else if (key === 'escape' && this.search !== undefined) this.search = undefined;
    else if (key === 'escape' && pane !== 'all') this.turnTo('all');
    else if (key === 'escape') this.selected = undefined;
    else if (key === 'down' || key === 'j') this.select(1);
    else if (key === 'up' || key === 'k') this.select(-1);
    else if (key === 'pagedown' || key === 'pageup') this.page(key);
    else if (key === 'enter') this.openContext();
    else if (key === '/') this.askSearch();
    else if (FAULT_KEYS.has(key)) this.notice = pressFault(this.show, key, this.selected?.party);
    else return false;
    return true;
  }

  private drive(timeline: Timeline, key: string): void {
    const stepMs = SEEK_REAL_MS * timeline.speed;
    if (key === 'space' || key === 'p') timeline.paused = !timeline.paused;
    else if (key === 'right' || key === '.') timeline.stepForward();
    else if (key === 'left' || key === ',') timeline.stepBack();
    else if (key === 'e') this.nextNotable(timeline);
    else if (key === 'E') timeline.stepBack('notableSteps');
    else if (key === ']' || key === '[')
      timeline.seek(timeline.nowMs + (key === ']' ? stepMs : -stepMs));
    else if (key === '+' || key === '=') timeline.speed = Math.min(MAX_SPEED, timeline.speed * 2);
    else if (key === '-' || key === '_')
      timeline.speed = Math.max(1 / MAX_SPEED, timeline.speed / 2);
    else if (key === 'g') this.askTime(timeline);
    else if (key === 'r') timeline.restart();
    else if (key === 'v') this.findViolation();
    else if (key === 'w') this.overlay = new Picker(timeline.plan.name);
    else if (key === 'n' && this.loaded)
      this.open(this.loaded, timeline.plan.seed + 1, timeline.speed);
    else if (key === 'n') this.notice = 'A trace has only its own seed';
    if (
      this.pane === 'cause' &&
      key !== 'v' &&
      timeline.monitor.violations.length <= this.violation
    )
      this.turnTo('all');
  }

  private driveLive(key: string): void {
    if (key === 'v') this.findViolation();
    else if (key === 'e' || key === 'E') this.turnTo('story');
    else if (/^(space|left|right|[p.,[\]+=_gr-])$/.test(key))
      this.notice = 'A run on real sockets cannot be paused or rewound';
  }

  private turnTo(pane: Pane): void {
    [this.pane, this.cursor, this.search] = [pane, new Cursor(), undefined];
    if (pane === 'actors' && !this.selected) this.select(1);
  }

  private select(by: number): void {
    const rows = actorRows(this.show, this.selected?.key);
    const index = rows.findIndex(({ key }) => key === this.selected?.key);
    this.selected = rows.at((index < 0 ? (by < 0 ? -1 : 0) : index + by) % rows.length);
  }

  private page(key: string): void {
    if (this.pane === 'actors') this.select(key === 'pageup' ? -10 : 10);
    else this.turnTo('traffic');
    if (this.pane === 'traffic') this.browse('up');
  }

  private openContext(): void {
    const row = actorRows(this.show, this.selected?.key).find(
      ({ key }) => key === this.selected?.key,
    );
    const snapshot: unknown = row?.actor?.getSnapshot();
    if (row && isMachineSnapshot(snapshot))
      this.overlay = new Reader(`Context of ${row.key}`, valueLines(snapshot.context));
    else this.notice = 'Select a running machine first, with ↑ or ↓';
  }

  private askSearch(): void {
    const answer = (typed: string): void => {
      this.turnTo('traffic');
      this.search = typed || undefined;
    };
    const hint = 'a name, a message or a fault; esc cancels';
    this.question = { prompt: new Prompt('Search the traffic: '), hint, answer };
  }

  private askTime(timeline: Timeline): void {
    const answer = (typed: string): void => {
      const timeMs = duration.safeParse(/^[\d.]+$/.test(typed) ? `${typed}s` : typed).data;
      if (timeMs === undefined) this.notice = 'Expected a time such as 12.5s or 2m';
      else timeline.seek(timeMs);
    };
    this.question = { prompt: new Prompt('Go to: '), hint: 'such as 12.5s; esc cancels', answer };
  }

  private type(question: Question, key: string): void {
    const typed = question.prompt.press(key);
    if (key === 'escape' || typed !== undefined) this.question = undefined;
    if (typed !== undefined) question.answer(typed);
  }

  private nextNotable(timeline: Timeline): void {
    const { count } = timeline.story;
    timeline.stepForward('notableSteps');
    this.onArrival = () => {
      if (timeline.story.count === count) this.notice = 'There is no later notable event';
    };
  }

  /** Shows the first violation, or from there the next. */
  private findViolation(): void {
    const { show } = this;
    const index = this.pane === 'cause' ? this.violation + 1 : 0;
    if (!(show instanceof Timeline)) return this.showViolation(index, 'so far');
    const { nowMs } = show;
    show.seekViolation(index);
    this.notice = 'Looking for a violation…';
    this.onArrival = () => {
      this.notice = undefined;
      this.showViolation(index, 'in this run');
      // The viewer asked for a violation, and not to be told how the run ends.
      if (show.monitor.violations.length <= index) show.seek(nowMs);
    };
  }

  private showViolation(index: number, when: string): void {
    const { violations, isChecking } = this.show.monitor;
    if (violations.length > index) [this.pane, this.violation] = ['cause', index];
    else if (index > 0) this.notice = `There is no further violation ${when}`;
    else if (isChecking) this.notice = `There is no violation: every invariant holds ${when}`;
    else this.notice = 'Only one side is seen here, so no invariant is checked';
  }

  private arrive(): void {
    const { onArrival, show } = this;
    if (!onArrival || (show instanceof Timeline && show.isSeeking)) return;
    this.onArrival = undefined;
    onArrival();
  }

  private pick(picker: Picker, key: string): void {
    if (key !== 'enter' || picker.chosen === undefined) return picker.press(key);
    loadScenario(picker.chosen)
      .then((loaded) => this.open(loaded, loaded.scenario.seed ?? 1))
      .catch(({ message }: Error) => (this.notice = message))
      .finally(() => (this.overlay = undefined));
  }

  private open(loaded: Loaded, seed: number, speed?: number): void {
    const timeline = new Timeline(planRun(loaded, seed));
    timeline.speed = speed ?? timeline.speed;
    if (this.show instanceof Timeline) this.show.close();
    if (loaded !== this.loaded) this.selected = undefined;
    [this.show, this.loaded] = [timeline, loaded];
  }

  private footer(width: number): Line {
    const { overlay, question, notice, show, pane } = this;
    if (notice) return [run(notice, 'warn')];
    if (question) return question.prompt.draw(width, question.hint);
    if (overlay instanceof Reader) return keyLine(['↑↓ scroll', 'esc back', 'q quit'], width);
    if (overlay) return keyLine(['↑↓ choose', 'enter watch', 'esc back', 'q quit'], width);
    const [hasSelection, canRewind] = [this.selected !== undefined, show instanceof Timeline];
    return keyLine(hintsFor({ pane, hasSelection, canRewind, isOver: show.isOver }), width);
  }
}
