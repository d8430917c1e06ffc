// What the server's console shows.
import { printable } from '../../../actors/printable.js';
import type { State } from '../codec/messages.js';
import {
  around,
  cellKey,
  cellsOf,
  formatPoint,
  ORIGIN,
  type Area,
  type Layout,
  type Terrain,
} from '../settings/terrain.js';

interface Listed {
  readonly name: string;
  readonly kind: string;
  readonly state: State;
}

export function listRobots(robots: ReadonlyMap<string, Listed>): string {
  return [...robots.values()].map(describeRobot).join('\n') || 'No robots.';
}

/** Mines come and go, so they are read from the terrain and not from the layout. */
export function listWorld(
  { radius, features }: Layout,
  terrain: Terrain,
  robots: ReadonlyMap<string, Listed>,
): string {
  const whole = around(ORIGIN, radius);
  const fixed = features.filter(({ type }) => type !== 'MINE');
  const mines = cellsOf(whole).filter((cell) => terrain.get(cellKey(cell)) === 'MINE');
  return [
    `WORLD ${spanOf(whole)}`,
    ...fixed.map((feature) => `${feature.type} ${spanOf(feature)}`),
    ...mines.map((cell) => `MINE ${formatPoint(cell)}`),
    listRobots(robots),
  ].join('\n');
}

function describeRobot({ name, kind, state }: Listed): string {
  const { position, direction, shields, shots, status } = state;
  const where = `${formatPoint(position)} ${direction}`;
  return printable(`${name} (${kind}) ${where}, shields ${shields}, shots ${shots}, ${status}`);
}

function spanOf({ west, south, east, north }: Area): string {
  const corners = [formatPoint({ x: west, y: south }), formatPoint({ x: east, y: north })];
  return [...new Set(corners)].join(' to ');
}
