import type { Host } from '../../actors/host.js';
import { printable } from '../../actors/printable.js';
import type { Battle, Unit } from './battle.js';
import { nameKey } from './messages.js';
import { ORIGIN, around, cellKey, cellsOf, formatPoint } from './terrain.js';

const HELP = 'The commands are robots, dump, purge NAME and quit.';

/** Answers a line that the operator typed. */
export function operate(host: Host, battle: Battle, line: string): string | undefined {
  const [, word = '', name = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  switch (word.toLowerCase()) {
    case '':
      return undefined;
    case 'robots':
      return robots(battle);
    case 'dump':
      return [...features(battle), robots(battle)].join('\n');
    case 'purge': {
      const unit = battle.units.get(nameKey(name));
      if (!unit) return name ? `There is no robot "${name}".` : HELP;
      battle.purge(unit);
      return `Purged ${unit.name}.`;
    }
    case 'quit':
      host.finish({ ok: true, text: 'quit' });
      return undefined;
    default:
      return HELP;
  }
}

function robots({ units }: Battle): string {
  return [...units.values()].map(describeUnit).join('\n') || 'No robots.';
}

function describeUnit({ name, kind, state }: Unit): string {
  const { position, direction, shields, shots, status } = state;
  const where = `${formatPoint(position)} ${direction}`;
  return printable(`${name} (${kind}) ${where}, shields ${shields}, shots ${shots}, ${status}`);
}

function features({ layout, field: { radius, terrain } }: Battle): string[] {
  const span = ({ west, south, east, north } = around(ORIGIN, radius)): string =>
    [...new Set([formatPoint({ x: west, y: south }), formatPoint({ x: east, y: north })])].join(
      ' to ',
    );
  const fixed = layout.features.filter(({ type }) => type !== 'MINE');
  const mines = cellsOf(around(ORIGIN, radius)).filter(
    (cell) => terrain.get(cellKey(cell)) === 'MINE',
  );
  return [
    `WORLD ${span()}`,
    ...fixed.map((feature) => `${feature.type} ${span(feature)}`),
    ...mines.map((cell) => `MINE ${formatPoint(cell)}`),
  ];
}
