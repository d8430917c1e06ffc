import type { Settings } from '../settings/index.js';
import { Breach } from './breach.js';
import { cellsBetween, CENTRE, keyOf, written, type Cell } from './grid.js';
import type { Layout } from './map.js';

type Feature = Layout['features'][number];

/** The longest that a drawn feature is. It is one cell wide. */
const LONGEST = { OBSTACLE: 3, PIT: 2, MINE: 1 };
/** With this many cells for each feature, draws do not fail to find room. */
const ROOMY = 50;

/** The layout that a server announces is the one that its settings ask for. */
export function expectLayout({ radius, features, seats }: Layout, settings: Settings): void {
  const expect = (holds: boolean, detail: string): void => {
    if (!holds) throw new Breach('true-layout', detail);
  };
  expect(radius === Math.floor(settings.size / 2), `its coordinates run to ±${radius}`);
  expect(
    (seats !== undefined) === (settings.starts === 'apart'),
    `its starts are not "${settings.starts}"`,
  );
  expect(new Set(seats?.map(keyOf)).size === (seats?.length ?? 0), 'two seats share a cell');

  const wanted = [
    { type: 'OBSTACLE', asked: settings.obstacles },
    { type: 'PIT', asked: settings.pits },
    { type: 'MINE', asked: settings.mines },
  ] as const;
  const isRoomy =
    wanted.reduce((sum, { asked }) => sum + (typeof asked === 'number' ? asked : Infinity), 0) <=
    settings.size ** 2 / ROOMY;
  const drawn: Feature[] = [];
  for (const { type, asked } of wanted) {
    const placed = features.filter((feature) => feature.type === type);
    if (typeof asked === 'number') {
      const isEnough = placed.length === asked || (placed.length < asked && !isRoomy);
      expect(isEnough, `it has ${placed.length} of the type ${type}, not ${asked}`);
      drawn.push(...placed);
    } else {
      const [got, listed] = [placed, asked].map((areas) => areas.map(spanOf).sort().join(', '));
      expect(got === listed, `it has the type ${type} at (${got}), not (${listed})`);
    }
  }

  const owners = new Map<number, Feature[]>();
  for (const feature of features) {
    for (const key of cellsOf(feature, 0).map(keyOf)) {
      owners.set(key, [...(owners.get(key) ?? []), feature]);
    }
  }
  for (const feature of drawn) {
    const { type, west, south, east, north } = feature;
    const [cells, name] = [cellsOf(feature, 0), `the ${type} at ${spanOf(feature)}`];
    const near = cellsOf(feature, 1).flatMap((cell) => owners.get(keyOf(cell)) ?? []);
    expect(cells.length >= 1 && cells.length <= LONGEST[type], `${name} has ${cells.length} cells`);
    expect(Math.max(-west, -south, east, north) <= radius, `${name} is outside the world`);
    expect(!cells.map(keyOf).includes(keyOf(CENTRE)), `${name} covers the centre`);
    expect(new Set(near).size === 1, `${name} touches another feature`);
  }
}

function cellsOf({ west, south, east, north }: Feature, margin: number): Cell[] {
  const southWest = { x: west - margin, y: south - margin };
  return [...cellsBetween(southWest, { x: east + margin, y: north + margin })];
}

function spanOf({ west, south, east, north }: Omit<Feature, 'type'>): string {
  return `${written({ x: west, y: south })} to ${written({ x: east, y: north })}`;
}
