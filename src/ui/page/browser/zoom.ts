import { button, element } from './dom.js';
import { clamp } from './search.js';
import { reveal } from './statechart.js';

/** Any smaller a chart is hard to read, so it scrolls unless the viewer asks for all of it. */
const LEGIBLE = 0.66;
const LARGEST_FIT = 1.25;
const [MIN_SCALE, MAX_SCALE] = [0.2, 3];
const STEP = 1.25;

/** How large the statechart is drawn in its frame, and the buttons that change it. */
export class Zoom {
  readonly frame = element('div', { class: 'chart scrolls', tabindex: 0 });
  readonly buttons: HTMLElement;
  private readonly enlarger = button({ 'aria-pressed': 'false' }, () => this.enlarge(), 'Enlarge');
  private choice: number | 'legible' | 'whole' = 'legible';

  constructor() {
    this.buttons = element(
      'div',
      { class: 'zoom', role: 'group', 'aria-label': 'Size of the statechart' },
      button({ 'aria-label': 'Zoom out' }, () => this.stepBy(-1), '−'),
      button({ 'aria-label': 'Zoom in' }, () => this.stepBy(1), '+'),
      button({}, () => this.fit(), 'Fit'),
      this.enlarger,
    );
    new ResizeObserver(() => this.choose(this.choice)).observe(this.frame, { box: 'border-box' });
  }

  show(chart: Element): void {
    this.frame.replaceChildren(chart);
    this.buttons.hidden = !(chart instanceof SVGSVGElement);
    this.choose(this.choice === 'whole' ? 'whole' : 'legible');
  }

  stepBy(steps: number): void {
    this.choose(clamp(this.scale() * STEP ** steps, MIN_SCALE, MAX_SCALE));
  }

  fit(): void {
    this.choose('whole');
  }

  /** Gives the chart the whole window, or gives it back. */
  enlarge(): void {
    const isLarge = this.frame.closest('#player')?.classList.toggle('enlarged');
    this.enlarger.setAttribute('aria-pressed', String(isLarge));
    this.choose(isLarge ? 'whole' : 'legible');
  }

  private choose(choice: Zoom['choice']): void {
    this.choice = choice;
    this.frame.style.setProperty('--scale', String(this.scale()));
    reveal(this.frame);
  }

  private scale(): number {
    const { frame, choice } = this;
    if (typeof choice === 'number') return choice;
    const { width = 1, height = 1 } = frame.querySelector('svg')?.viewBox.baseVal ?? {};
    // These sizes are rounded, and a pixel too many would bring scroll bars.
    const whole = Math.min((frame.offsetWidth - 1) / width, (frame.offsetHeight - 1) / height);
    return clamp(whole, choice === 'whole' ? 0 : LEGIBLE, LARGEST_FIT);
  }
}
