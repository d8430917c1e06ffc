import type { Pairing } from '../lab/arena/head-to-head.js';
import type { Standing } from '../lab/arena/standings.js';
import type { Line } from '../ui/line.js';
import { drawTable } from '../ui/panels/table.js';
import { text } from './output.js';

const ANY_SIZE = { width: Infinity, height: Infinity };

export function standingLines(
  table: readonly (Standing & { command?: string })[],
  unit: string | undefined,
): Line[] {
  const measures = unit ? [unit] : ['rating', 'won', 'drawn', 'lost'];
  const columns = ['', 'entrant', ...measures, 'forfeits', 'a match to watch'];
  const rows = table.map(
    ({ name, value, uncertainty, wins, draws, losses, forfeits, command = '' }, rank) => [
      rank + 1,
      name,
      `${value.toFixed(2)} ± ${uncertainty.toFixed(2)}`,
      ...(unit ? [] : [wins, draws, losses]),
      forfeits,
      { text: command, tone: 'dim' as const },
    ],
  );
  return drawTable({ kind: 'table', columns, rows }, ANY_SIZE);
}

/** Who beat whom, and the neighbours in the ranking that cannot be told apart. */
export function pairingLines(ranking: readonly string[], pairings: readonly Pairing[]): Line[] {
  if (ranking.length < 2) return [];
  const between = (name: string, other: string | undefined): Pairing | undefined =>
    pairings.find((each) => each.name === name && each.against === other);
  const rows = ranking.map((name) => [
    name,
    ...ranking.map((other) => {
      const pairing = between(name, other);
      return pairing ? `${pairing.wins}–${pairing.losses}` : '';
    }),
  ]);
  const unclear = ranking.flatMap((name, rank) => {
    const pairing = between(name, ranking[rank + 1]);
    return pairing && !pairing.isClear ? pairing : [];
  });
  return [
    [],
    ...drawTable({ kind: 'table', columns: ['won–lost against', ...ranking], rows }, ANY_SIZE),
    ...(unclear.length > 0 ? [[]] : []),
    ...unclear.map(({ name, against, wins, losses }) =>
      text(
        `! too few matches to tell ${name} from ${against} (${wins}–${losses}); try more --seeds`,
        'warn',
      ),
    ),
  ];
}
