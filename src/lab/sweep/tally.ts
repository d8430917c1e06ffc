import { createHash } from 'node:crypto';
import type { Violation } from '../run/monitor.js';
import type { Chart } from './coverage.js';
import type { Divergence } from './divergence.js';
import type { Ran } from './seed.js';

/** Failures listed one by one. Later ones are only counted, but each invariant's first is listed. */
export const MAX_FAILURES = 1000;
const MAX_FIGURES = 40;
const MAX_VALUES = 20;
const MAX_WARNINGS = 50;
const MAX_DIVERGENCES = 10;

export interface Failure extends Violation {
  readonly seed: number;
}

export type Distribution =
  | {
      readonly min: number;
      readonly mean: number;
      readonly max: number;
      readonly histogram: number[];
    }
  | { readonly counts: Record<string, number> };

/** All that a sweep keeps of its runs. It does not grow with their number. */
export class Tally {
  runs = 0;
  failedRuns = 0;
  readonly failures: Failure[] = [];
  /** Failed runs, by the first invariant that each broke. */
  readonly failed = new Map<string, number>();
  /** The runs that gave each warning, and in which each of the world's `sometimes` happened. */
  readonly warnings = new Map<string, number>();
  readonly happened = new Map<string, number>();
  /** The keys of the transitions that some run took. */
  readonly taken = new Set<string>();
  /** The machines that a user's world does not list, by their ids. */
  readonly charts = new Map<string, Chart>();
  /** The first of the seeds that did not repeat. */
  readonly divergences: (Divergence & { seed: number })[] = [];
  private readonly hash = createHash('sha256');
  private readonly figures = new Map<string, Figure>();

  add(ran: Ran): void {
    const { seed, digest, figures, violation, warnings, happened, taken, charts, divergence } = ran;
    for (const chart of charts) this.charts.set(chart.machine, chart);
    if (divergence && this.divergences.length < MAX_DIVERGENCES)
      this.divergences.push({ seed, ...divergence });
    this.runs++;
    for (const key of taken) this.taken.add(key);
    for (const what of happened) count(this.happened, what);
    for (const warning of warnings) {
      if (this.warnings.size < MAX_WARNINGS || this.warnings.has(warning))
        count(this.warnings, warning);
    }
    this.hash.update(`${seed} ${digest}\n`);
    for (const [key, value] of Object.entries(figures)) {
      if (!this.figures.has(key) && this.figures.size < MAX_FIGURES)
        this.figures.set(key, new Figure());
      this.figures.get(key)?.add(value);
    }
    if (!violation) return;
    this.failedRuns++;
    if (count(this.failed, violation.invariant) === 1 || this.failures.length < MAX_FAILURES)
      this.failures.push({ seed, ...violation });
  }

  /** One for each invariant. */
  firstFailures(): Failure[] {
    return [...this.failed.keys()].flatMap(
      (invariant) => this.failures.find((each) => each.invariant === invariant) ?? [],
    );
  }

  digest(): string {
    return this.hash.copy().digest('hex').slice(0, 32);
  }

  outcomes(): Record<string, Distribution> {
    return Object.fromEntries(
      [...this.figures].map(([key, figure]) => [key, figure.distribution()]),
    );
  }
}

function count<Key>(counts: Map<Key, number>, key: Key): number {
  const times = (counts.get(key) ?? 0) + 1;
  counts.set(key, times);
  return times;
}

const BUCKETS = 12;

/** Numbers are counted to three significant digits, so there are only so many of them. */
class Figure {
  private readonly numbers = new Map<number, number>();
  private readonly words = new Map<string, number>();
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;
  private count = 0;

  add(value: number | string | boolean): void {
    if (typeof value !== 'number') {
      const word =
        this.words.size < MAX_VALUES || this.words.has(String(value)) ? String(value) : 'other';
      count(this.words, word);
      return;
    }
    count(this.numbers, Number(value.toPrecision(3)));
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.sum += value;
    this.count++;
  }

  distribution(): Distribution {
    const { min, max, count } = this;
    if (count === 0)
      return { counts: Object.fromEntries([...this.words].sort(([, a], [, b]) => b - a)) };
    const whole = [...this.numbers.keys()].every(Number.isInteger);
    const buckets = whole || min === max ? Math.min(BUCKETS, Math.floor(max - min) + 1) : BUCKETS;
    const histogram = Array.from({ length: buckets }, () => 0);
    for (const [value, times] of this.numbers) {
      const at = Math.max(
        0,
        Math.min(buckets - 1, Math.floor((buckets * (value - min)) / (max - min || 1))),
      );
      histogram[at] = (histogram[at] ?? 0) + times;
    }
    return { min, mean: this.sum / count, max, histogram };
  }
}
