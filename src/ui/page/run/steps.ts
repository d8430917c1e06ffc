import { describeRow, piecesOf } from '../../../lab/story/row.js';
import { partiesOf, type TrafficRow } from '../../../lab/story/traffic.js';
import type { World } from '../../../worlds/world.js';
import type { Step } from '../data.js';
import { without } from '../secrets.js';

const MAX_STEPS = 40_000;
const MAX_CHARACTERS = 4_000_000;
const MAX_TEXT = 400;
const MAX_PARTIES = 100;
/** Rows are left out in stretches of this many, so that those that stay can be read as a dialogue. */
const STRETCH = 100;

interface Numbered {
  readonly number: number;
  readonly step: Step;
}

/** The rows of a run's sequence diagram. Whenever they grow too many, it keeps half. */
export class StepRecorder {
  count = 0;
  private kept: Numbered[] = [];
  private characters = 0;
  /** One stretch in so many is kept. */
  private stride = 1;
  /** A row's mishap comes after it. */
  private pending: TrafficRow | undefined;

  constructor(
    private readonly world: World,
    private readonly secrets: readonly string[],
  ) {}

  add(row: TrafficRow): void {
    // A stranger's bytes come again as the messages that they hold.
    if (row.entry.type === 'read') return;
    this.flush();
    this.pending = row;
  }

  steps(): Step[] {
    this.flush();
    return this.kept.map(({ number, step }, n) => {
      const skipped = number - (this.kept[n - 1]?.number ?? -1) - 1;
      return skipped > 0 ? { ...step, skipped } : step;
    });
  }

  thin(): void {
    this.stride *= 2;
    const kept = this.kept.filter(({ number, step }) => this.keeps(number, step.kind));
    // A run may have nothing but cuts.
    this.kept = kept.length > 0.9 * MAX_STEPS ? kept.filter((_, n) => n % 2 === 0) : kept;
    this.characters = this.kept.reduce((sum, { step }) => sum + step.text.length, 0);
  }

  private keeps(number: number, kind: Step['kind']): boolean {
    return kind === 'network' || Math.floor(number / STRETCH) % this.stride === 0;
  }

  private flush(): void {
    const row = this.pending;
    if (!row) return;
    this.pending = undefined;
    const number = this.count++;
    if (!this.keeps(number, kindOf(row))) return;
    const step = stepOf(this.world, row, this.secrets);
    this.characters += step.text.length;
    if (this.kept.push({ number, step }) > MAX_STEPS || this.characters > MAX_CHARACTERS)
      this.thin();
  }
}

export function stepOf(world: World, row: TrafficRow, secrets: readonly string[]): Step {
  const { entry, mishap } = row;
  const { atMs, who, what, fault, tone } = describeRow(world, row);
  const kind = kindOf(row);
  const isInward =
    entry.type === 'heard' ||
    entry.type === 'read' ||
    (entry.type === 'open' && !entry.dialled) ||
    (entry.type === 'close' && entry.by === 'peer');
  const parties = partiesOf(entry).filter(Boolean).slice(0, MAX_PARTIES);
  const text = kind === 'network' ? `${who}: ${what}` : what;
  // The halves of a secret would not be found and hidden.
  const bytes = mishap?.split && entry.type === 'sent' ? entry.bytes.toString() : '';
  const isSecret = without(secrets, bytes) !== bytes;
  return {
    atMs,
    kind,
    parties: entry.type === 'blame' ? [entry.peer] : isInward ? parties.reverse() : parties,
    text: text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text,
    tone,
    fault,
    isLost: mishap?.drop ?? mishap?.reset,
    isDoubled: mishap?.duplicate === undefined ? undefined : true,
    reads: mishap?.split && mishap.split.length + 1,
    pieces: isSecret ? undefined : piecesOf(row)?.slice(0, MAX_TEXT),
  };
}

function kindOf({ entry }: TrafficRow): Step['kind'] {
  if ('cut' in entry || entry.host === '') return 'network';
  if (entry.type === 'open' || entry.type === 'close') return 'link';
  return 'peer' in entry && entry.type !== 'blame' ? 'message' : 'host';
}
