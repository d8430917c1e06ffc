import type { RunData, Step } from '../data.js';
import { counted, seconds } from '../words.js';
import { button, card, element, whenChanged } from './dom.js';
import { Lanes } from './lanes.js';
import type { Playhead } from './playhead.js';
import { RowList } from './rows.js';
import { lastAt, timeOf } from './search.js';
import { rowOf } from './step-row.js';

const ROW_HEIGHT = 36;
const MIN_LANE_WIDTH = 66;
const TIME_WIDTH = 64;

/** The traffic of the selected actor, or everybody's, as a diagram that follows the playhead. */
export class Sequence {
  readonly element: HTMLElement;
  private readonly scope = element('small');
  private readonly heads = element('div', { class: 'lanes' });
  private readonly list = new RowList<Step>('Messages', ROW_HEIGHT);
  private readonly detail = element('p', { class: 'detail scrolls' });
  private steps: Step[] = [];
  private current = -1;
  /** How many lanes fit. */
  private room = 2;
  /** Several rows may share a moment, so the one that was picked is remembered. */
  private picked: Step | undefined;

  constructor(
    private readonly data: RunData,
    private readonly playhead: Playhead,
  ) {
    this.element = card(
      'sequence',
      element('h2', {}, 'Messages ', this.scope),
      this.heads,
      this.list.element,
      this.detail,
    );
    const [showActor, showStep] = [whenChanged(), whenChanged()];
    const update = (): void => {
      showActor([this.room, playhead.actor], () => this.fill());
      const picked = this.picked?.atMs === playhead.nowMs ? this.steps.indexOf(this.picked) : -1;
      this.current = picked >= 0 ? picked : lastAt(this.steps, playhead.nowMs, timeOf);
      this.list.follow(this.current);
      const step = this.steps[this.current];
      showStep([step, this.steps], () => this.describe(step));
    };
    new ResizeObserver(([box]) => {
      this.room = Math.max(
        2,
        Math.floor(((box?.contentRect.width ?? 0) - TIME_WIDTH) / MIN_LANE_WIDTH),
      );
      update();
    }).observe(this.element);
    playhead.watch(update);
  }

  stepBy(rows: number): void {
    this.pick(this.steps[this.current + rows]);
  }

  private pick(step: Step | undefined): void {
    if (!step) return;
    this.picked = step;
    this.playhead.stopAt(step.atMs);
  }

  private fill(): void {
    const { data, playhead } = this;
    const { actor } = playhead;
    const afterGaps = new Set<Step>();
    let hasGap = false;
    this.steps = data.steps.filter((step) => {
      hasGap ||= step.skipped !== undefined;
      if (actor !== undefined && step.kind !== 'network' && !step.parties.includes(actor))
        return false;
      if (hasGap) afterGaps.add(step);
      hasGap = false;
      return true;
    });
    const members = data.members.map(({ name }) => name);
    const lanes = new Lanes(this.steps, members, actor, this.room);
    const headOf = (name: string): HTMLElement =>
      members.includes(name)
        ? button(
            { title: name, 'aria-pressed': String(name === actor), tabindex: -1 },
            () => playhead.select(name === actor ? undefined : name),
            name,
          )
        : element('span', { title: name }, name);
    this.scope.textContent = `of ${actor ?? 'everybody'}`;
    this.element.style.setProperty('--lanes', String(lanes.count));
    this.heads.replaceChildren(...lanes.names.map(headOf));
    if (lanes.others > 0) this.heads.append(element('span', {}, counted(lanes.others, 'other')));
    this.list.fill(this.steps, (step) => {
      const row = rowOf(step, lanes, afterGaps.has(step));
      row.addEventListener('click', () => this.pick(step));
      return row;
    });
  }

  private describe(step: Step | undefined): void {
    if (!step)
      return this.detail.replaceChildren(
        this.steps.length > 0 ? 'Nothing has been sent yet.' : 'The page holds no such traffic.',
      );
    const { atMs, kind, parties, text, fault, pieces } = step;
    this.detail.replaceChildren(
      element('b', {}, `${seconds(atMs)} ${kind === 'network' ? '' : parties.join(' → ')}`),
      ` ${text}`,
      element('span', { class: 'toned warn' }, fault && ` [${fault}]`, pieces && ` ${pieces}`),
    );
  }
}
