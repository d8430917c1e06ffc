import type { Coverage } from '../lab/sweep/coverage.js';
import type { Summary } from '../lab/sweep/summary.js';
import type { Distribution, Failure, Tally } from '../lab/sweep/tally.js';
import type { Line } from '../ui/line.js';
import { drawTable } from '../ui/panels/table.js';
import type { Table } from '../worlds/scene.js';
import { counted } from '../worlds/engines/words.js';
import { columns, text } from './output.js';
import type { Saved } from './shrinking.js';

const LEVELS = ' ▁▂▃▄▅▆▇█';
const SHOWN_SEEDS = 8;
const SHOWN_MISSED = 2;

export function outcomeLines(tally: Tally): Line[] {
  const rows = Object.entries(tally.outcomes()).map(([name, distribution]) => [
    name,
    ...cellsOf(distribution),
  ]);
  const headings = ['outcome', 'min', 'mean', 'max', 'distribution'];
  const table: Table = { kind: 'table', columns: headings, rows };
  return rows.length > 0 ? [[], ...drawTable(table, { width: columns(), height: Infinity })] : [];
}

function cellsOf(distribution: Distribution): Table['rows'][number] {
  if ('counts' in distribution) {
    return [
      '',
      '',
      '',
      Object.entries(distribution.counts)
        .map(([value, count]) => `${value} ×${count}`)
        .join(', '),
    ];
  }
  const { min, mean, max, histogram } = distribution;
  const tallest = Math.max(...histogram);
  const bars = histogram.map((count) => LEVELS.charAt(Math.ceil((8 * count) / tallest))).join('');
  return [
    ...[min, mean, max].map((value) => String(Number(value.toFixed(2)))),
    { text: min === max ? '' : bars, tone: 'info' },
  ];
}

export function coverageLines(
  coverage: readonly Coverage[],
  sometimes: readonly { what: string; runs: number }[],
  listsAll = false,
): Line[] {
  const sum = (key: 'taken' | 'total'): number =>
    coverage.reduce((all, each) => all + each[key], 0);
  const never = sometimes.filter(({ runs }) => runs === 0);
  const machineLines = ({ machine, taken, total, missed }: Coverage): Line[] => {
    const shown = listsAll ? missed : taken === 0 ? [] : missed.slice(0, SHOWN_MISSED);
    const more = shown.length > 0 ? missed.length - shown.length : 0;
    return [
      text(`  ${machine}: ${taken} of ${total}`),
      ...shown.map((transition) => text(`    not taken: ${transition}`, 'dim')),
      ...(more > 0 ? [text(`    and ${more} more, which --missed lists`, 'dim')] : []),
    ];
  };
  const [taken, total] = [sum('taken'), sum('total')];
  if (total + never.length === 0) return [];
  return [
    [],
    ...(total > 0
      ? [
          text(
            `State machine transitions taken: ${taken} of ${total} (${Math.floor((100 * taken) / total)}%)`,
          ),
        ]
      : []),
    ...coverage.flatMap(machineLines),
    ...(never.length > 0
      ? [text('These happened in no run, so they were not tested:', 'warn')]
      : []),
    ...never.map(({ what }) => text(`  ${what}`)),
  ];
}

export function warningLines({ warnings, runs }: Tally): Line[] {
  const lines = [...warnings].map(([warning, count]) =>
    text(`! In ${count === runs ? 'every run' : `${count} of ${runs} runs`}, ${warning}`, 'warn'),
  );
  return lines.length > 0 ? [[], ...lines] : [];
}

export function divergenceLines({ divergences: [divergence] }: Summary): Line[] {
  if (!divergence) return [];
  const { seed, first, second, usualCauses } = divergence;
  return [
    [],
    text(
      `! Seed ${seed} does not repeat, so a failure may not repeat either. Its two runs first differ here:`,
      'warn',
    ),
    text(`  first:  ${first}`),
    text(`  second: ${second}`),
    text(`  The usual causes are ${usualCauses}.`),
  ];
}

export function failureLines(
  tally: Tally,
  first: Failure,
  command: string,
  saved: Saved | undefined,
  isExact: boolean,
): Line[] {
  const count = tally.failed.get(first.invariant) ?? 0;
  const seeds = tally.failures
    .filter(({ invariant }) => invariant === first.invariant)
    .slice(0, SHOWN_SEEDS)
    .map(({ seed }) => seed);
  const size = ({ bots, faults }: Saved['before']): string =>
    `${counted(bots, 'bot')} and ${counted(faults, 'fault')}`;
  return [
    [],
    text(
      `✗ ${first.invariant}: ${counted(count, 'run')} (seed ${seeds.join(', ')}${count > seeds.length ? ', …' : ''})`,
      'bad',
    ),
    text(`  seed ${first.seed}: ${first.detail}`),
    text(`  again${isExact ? '' : ' (not exact)'}: ${command}`),
    ...(saved
      ? [text(`  shrunk from ${size(saved.before)} to ${size(saved)}: ${saved.command}`)]
      : []),
  ];
}
