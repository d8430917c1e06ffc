import type { Plan } from '../../lab/scenario/plan.js';
import { describeRow } from '../../lab/story/row.js';
import type { TrafficLog, TrafficRow } from '../../lab/story/traffic.js';
import { clip, run, wrap, type Line, type Size } from '../line.js';
import { windowStart } from '../panels/grid.js';
import { rowLines } from '../story.js';

/** Which rows are listed. */
export interface TrafficFilter {
  readonly party?: string | undefined;
  /** Bytes in place of decoded messages. */
  readonly raw: boolean;
  /** Text that a row must hold, in either case. */
  readonly search?: string | undefined;
}

/** Lists a run's traffic. */
export class Traffic {
  /** A search is made at every frame, and putting a row into words is its cost. */
  private readonly words = [new WeakMap<TrafficRow, string>(), new WeakMap<TrafficRow, string>()];

  constructor(
    private readonly plan: Plan,
    private readonly log: TrafficLog,
  ) {}

  rows({ party, raw, search }: TrafficFilter): TrafficRow[] {
    const wanted = search?.toLowerCase();
    return this.log
      .rowsOf(party)
      .filter((row) => isListed(row, raw) && (!wanted || this.wordsOf(row, raw).includes(wanted)));
  }

  /** The newest rows that fit: one party's or everyone's. */
  draw(party: string | undefined, raw: boolean, size: Size): Line[] {
    const latest = party === undefined ? this.log.rowsOf() : this.log.latestOf(party);
    const rows = latest.slice(-4 * size.height).filter((row) => isListed(row, raw));
    const shown = rows.slice(-size.height);
    const lines = rowLines(this.plan.worldModule.world, shown, raw, size.width).flatMap((line, n) =>
      // Whoever has selected an entrant wants all that it was shown.
      shown[n]?.entry.type === 'decision' && party !== undefined
        ? wrap(line, size.width)
        : [clip(line, size.width)],
    );
    return lines.slice(Math.max(0, lines.length - size.height));
  }

  /** The rows around the one at `index`, which is marked. */
  drawAround(rows: readonly TrafficRow[], index: number, raw: boolean, size: Size): Line[] {
    const top = windowStart(index, size.height, rows.length);
    const shown = rows.slice(top, top + size.height);
    return rowLines(this.plan.worldModule.world, shown, raw, size.width).map((line, n) =>
      clip(
        top + n === index
          ? [run('>', 'accent'), ...line.map((part) => ({ ...part, inverse: true }))]
          : [run(' '), ...line],
        size.width,
      ),
    );
  }

  private wordsOf(row: TrafficRow, raw: boolean): string {
    const known = this.words[Number(raw)];
    let words = known?.get(row);
    if (words === undefined) {
      const { atMs, who, fault, what } = describeRow(this.plan.worldModule.world, row, raw);
      words =
        `${(atMs / 1000).toFixed(3)} ${who} ${fault ? `[${fault}] ` : ''}${what}`.toLowerCase();
      known?.set(row, words);
    }
    return words;
  }
}

function isListed({ entry, arrivalOf }: TrafficRow, raw: boolean): boolean {
  return arrivalOf !== undefined || entry.type !== (raw ? 'heard' : 'read');
}
