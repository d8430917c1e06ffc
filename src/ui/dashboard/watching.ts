import { duration } from '../../actors/duration.js';
import { loadScenario } from '../../lab/scenario/load.js';
import { planRun, type Loaded } from '../../lab/scenario/plan.js';
import { run, type Line, type Size } from '../line.js';
import { drawTable } from '../panels/table.js';
import { actorRows } from './actors.js';
import { drawPanes, PANES, type Pane } from './panes.js';
import { Picker } from './picker.js';
import type { Show } from './show.js';
import { statusLine } from './status.js';
import { Timeline } from './timeline.js';
import { block, keyLine, Prompt, type View } from './view.js';

/** One press of `[` or `]` is this long at the current speed. */
const SEEK_REAL_MS = 3000;
const MAX_SPEED = 1e6;

const HELP = [
  ['space', 'pause, or go on'],
  ['→ or .', 'step one event'],
  ['← or ,', 'step back one event'],
  ['] and [', 'seek forward and back'],
  ['g', 'go to a time'],
  ['+ and -', 'faster and slower'],
  ['r', 'restart'],
  ['n', 'next seed'],
  ['v', 'jump to the first violation'],
  ['↑ ↓ or k j', 'select an actor: its context, its traffic and its view'],
  ['esc', 'select none'],
  ['c', 'cut or heal the link of the selected actor'],
  ['b', 'show the traffic as raw bytes, or decoded'],
  ['tab', 'give the whole screen to the world, the actors or the traffic'],
  ['w', 'choose another world or scenario'],
  ['?', 'this help'],
  ['q', 'leave'],
];

/** The dashboard of a run that is watched. */
export class Watching implements View {
  isClosed = false;
  private selected: string | undefined;
  private pane: Pane = 'all';
  private raw = false;
  private overlay: 'help' | Picker | Prompt | undefined;
  private notice: string | undefined;

  /** `loaded` is the scenario that other seeds are drawn from. */
  constructor(
    public show: Show,
    private loaded?: Loaded,
  ) {}

  tick(realMs: number): void {
    if (!this.overlay) this.show.tick(realMs);
  }

  press(key: string): void {
    const { overlay, show } = this;
    this.notice = undefined;
    if (key === 'q') this.isClosed = true;
    else if (overlay === 'help' || (overlay && key === 'escape')) this.overlay = undefined;
    else if (overlay instanceof Picker) this.pick(overlay, key);
    else if (overlay) this.goTo(overlay.press(key));
    else if (!this.look(key) && show instanceof Timeline) this.drive(show, key);
  }

  draw(size: Size, colour: boolean): Line[] {
    const { show, overlay, pane, raw, selected } = this;
    const body = { ...size, height: size.height - 2 };
    const lines =
      overlay === 'help'
        ? drawTable({ kind: 'table', columns: ['key', ''], rows: HELP }, body)
        : overlay instanceof Picker
          ? overlay.draw(body)
          : drawPanes(show, { pane, raw, selected, colour }, body);
    return [statusLine(show, size.width), ...block(lines, body.height), this.footer(size.width)];
  }

  /** The keys that work on any show. */
  private look(key: string): boolean {
    if (key === '?') this.overlay = 'help';
    else if (key === 'b') this.raw = !this.raw;
    else if (key === 'tab')
      this.pane = PANES[(PANES.indexOf(this.pane) + 1) % PANES.length] ?? 'all';
    else if (key === 'escape') [this.selected, this.pane] = [undefined, 'all'];
    else if (key === 'down' || key === 'j') this.select(1);
    else if (key === 'up' || key === 'k') this.select(-1);
    else if (key === 'pagedown' || key === 'pageup') this.select(key === 'pageup' ? -10 : 10);
    else if (key === 'c') this.cut();
    else return false;
    return true;
  }

  private drive(timeline: Timeline, key: string): void {
    const stepMs = SEEK_REAL_MS * timeline.speed;
    if (key === 'space' || key === 'p') timeline.paused = !timeline.paused;
    else if (key === 'right' || key === '.') timeline.stepForward();
    else if (key === 'left' || key === ',') timeline.stepBack();
    else if (key === ']' || key === '[')
      timeline.seek(timeline.nowMs + (key === ']' ? stepMs : -stepMs));
    else if (key === '+' || key === '=') timeline.speed = Math.min(MAX_SPEED, timeline.speed * 2);
    else if (key === '-' || key === '_')
      timeline.speed = Math.max(1 / MAX_SPEED, timeline.speed / 2);
    else if (key === 'g') this.overlay = new Prompt('Go to: ');
    else if (key === 'r') timeline.restart();
    else if (key === 'v') timeline.seekViolation();
    else if (key === 'w') this.overlay = new Picker(timeline.plan.name);
    else if (key === 'n' && this.loaded)
      this.open(this.loaded, timeline.plan.seed + 1, timeline.speed);
    else if (key === 'n') this.notice = 'A trace has only its own seed';
  }

  private select(by: number): void {
    const rows = actorRows(this.show);
    const index = rows.findIndex(({ key }) => key === this.selected);
    this.selected = rows.at((index < 0 ? (by < 0 ? -1 : 0) : index + by) % rows.length)?.key;
  }

  private cut(): void {
    const row = actorRows(this.show).find(({ key }) => key === this.selected);
    if (!row) this.notice = 'Select an actor first, with ↑ or ↓';
    else if (!this.show.toggleCut(row.party))
      this.notice = 'Only a run that is under way has links to cut';
  }

  private goTo(typed: string | undefined): void {
    if (typed === undefined) return;
    this.overlay = undefined;
    const timeMs = duration.safeParse(/^[\d.]+$/.test(typed) ? `${typed}s` : typed).data;
    if (timeMs === undefined) this.notice = 'Expected a time such as 12.5s or 2m';
    else if (this.show instanceof Timeline) this.show.seek(timeMs);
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
    [this.show, this.loaded] = [timeline, loaded];
  }

  private footer(width: number): Line {
    const { overlay, notice, show } = this;
    if (notice) return [run(notice, 'warn')];
    if (overlay instanceof Prompt) return overlay.draw(width, 'such as 12.5s; esc cancels');
    if (overlay === 'help') return [run('Any key goes back', 'dim')];
    if (overlay) return keyLine(['↑↓ choose', 'enter watch', 'esc back', 'q quit'], width);
    const driving = show.isOver
      ? ['r restart', 'n next seed', 'w worlds', '← back']
      : ['space pause', '←→ step', '+- speed', 'w worlds'];
    const more = ['↑↓ select', 'c cut', 'tab zoom', 'b bytes', '? help', 'q quit'];
    return keyLine([...(show instanceof Timeline ? driving : []), ...more], width);
  }
}
