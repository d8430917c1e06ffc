import type { Host } from '../../../actors/host.js';
import { printable } from '../../../actors/printable.js';
import { nameKey } from '../codec/messages.js';
import { around, cellKey, cellsOf, formatPoint, ORIGIN } from '../settings/terrain.js';
import type { RobotRecord, ServerState } from './state.js';

const HELP = 'The commands are robots, dump, purge NAME and quit.';

/** Answers a line that the operator typed. */
export function operate(host: Host, world: ServerState, line: string): string | undefined {
  const [, word = '', name = ''] = /^(\S*)\s*(.*)$/s.exec(line) ?? [];
  switch (word.toLowerCase()) {
    case '':
      return undefined;
    case 'robots':
      return listRobots(world);
    case 'dump':
      return [...features(world), listRobots(world)].join('\n');
    case 'purge': {
      const record = world.robots.get(nameKey(name));
      if (!record) return name ? `There is no robot "${name}".` : HELP;
      world.purge(record);
      return `Purged ${record.name}.`;
    }
    case 'quit':
      host.finish({ ok: true, text: 'quit' });
      return undefined;
    default:
      return HELP;
  }
}

function listRobots({ robots }: ServerState): string {
  return [...robots.values()].map(describeRobot).join('\n') || 'No robots.';
}

function describeRobot({ name, kind, state }: RobotRecord): string {
  const { position, direction, shields, shots, status } = state;
  const where = `${formatPoint(position)} ${direction}`;
  return printable(`${name} (${kind}) ${where}, shields ${shields}, shots ${shots}, ${status}`);
}

function features({ layout, field: { radius, terrain } }: ServerState): string[] {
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
