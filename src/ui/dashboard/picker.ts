import { describeBundled } from '../../lab/scenario/load.js';
import { clip, fit, run, widest, type Line, type Size } from '../line.js';
import { windowStart } from '../panels/grid.js';

/** The list of bundled scenarios, with the flaws last. */
export class Picker {
  private readonly scenarios = describeBundled().sort(
    (a, b) => Number(a.name.includes('/')) - Number(b.name.includes('/')),
  );
  private index: number;

  constructor(current: string) {
    this.index = Math.max(
      0,
      this.scenarios.findIndex(({ name }) => name === current),
    );
  }

  get chosen(): string | undefined {
    return this.scenarios[this.index]?.name;
  }

  /** A letter goes to the next name that starts with it. */
  press(key: string): void {
    const { length } = this.scenarios;
    const steps = Array.from({ length }, (_, n) => (this.index + n + 1) % length);
    if (key === 'up' || key === 'down') this.index = steps.at(key === 'up' ? -2 : 0) ?? 0;
    else this.index = steps.find((at) => this.scenarios[at]?.name[0] === key) ?? this.index;
  }

  draw({ width, height }: Size): Line[] {
    const top = windowStart(this.index, height, this.scenarios.length);
    const nameWidth = Math.min(width >> 1, widest(this.scenarios.map(({ name }) => [run(name)])));
    return this.scenarios.slice(top, top + height).map(({ name, summary }, n) => {
      const inverse = top + n === this.index;
      const mark = run(inverse ? '> ' : '  ', 'accent');
      const label = fit([{ ...run(name), inverse }], nameWidth);
      return clip([mark, ...label, run(`  ${summary}`, 'dim')], width);
    });
  }
}
