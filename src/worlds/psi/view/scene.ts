import { ahead, ARROWS, HEADINGS, ON_MAP, same } from '../../engines/compass.js';
import { signed } from '../../engines/marks.js';
import type { Cell, Figure, Panel, Point, Scene, Span } from '../../scene.js';
import { TARGET } from '../rules/index.js';
import type { Trip } from './trip.js';

const MAX_ROWS = 100;
const MAX_RADIUS = 200;
const MOVING = new Set(['driving', 'recharging', 'recharged']);

const AXIS: Figure = { text: '·', tone: 'dim' };
const START: Figure = { text: '○', shape: 'item' };
const ROUTE: Figure = { text: '•', shape: 'trail' };
const OBSTACLE: Figure = { text: '██', tone: 'bad', shape: 'wall' };
const GOAL: Figure = { text: '◎', tone: 'good', shape: 'goal' };

/** Every robot's place, and one robot's route and obstacles: each robot has its own. */
export function sceneOf(trips: ReadonlyMap<string, Trip>, selected: string | undefined): Scene {
  const all = [...trips.values()];
  const chosen = trips.get(selected ?? '');
  const followed =
    chosen ??
    all.find(({ status }) => MOVING.has(status)) ??
    all.findLast(({ route }) => route.length > 0);
  const first = chosen ? Math.max(0, all.indexOf(chosen) - 5) : 0;
  const rows = all
    .slice(first, first + MAX_ROWS)
    .map(({ name, mark, commands, status }): Span[] => [
      { text: `${mark.text} ${name}`, tone: mark.tone },
      status === 'home' ? { text: `home in ${commands} commands`, tone: 'good' } : { text: status },
    ]);
  return [
    mapOf(all, followed),
    { kind: 'table', title: 'Robots', columns: ['robot', 'status'], rows },
  ];
}

/** Just large enough for the followed robot's route and the target, with north up. */
export function mapOf(all: readonly Trip[], followed: Trip | undefined): Panel {
  const { route = [], bearings, mark } = followed ?? {};
  const obstacles = bearings?.obstacles ?? [];
  const reach = (axis: 'x' | 'y', sign: number): number => {
    const furthest = [...route, ...obstacles].reduce(
      (most, at) => Math.max(most, sign * at[axis]),
      0,
    );
    return Math.min(MAX_RADIUS, furthest + 1);
  };
  const [west, north] = [reach('x', -1), reach('y', 1)];
  const [width, height] = [west + 1 + reach('x', 1), north + 1 + reach('y', -1)];
  const place = ({ x, y }: Point): Point => ({ x: west + x, y: north - y });
  const tone = mark?.tone;
  const others = all.filter((trip) => trip !== followed && MOVING.has(trip.status));
  const cells: Cell[] = [
    ...Array.from({ length: width }, (_, n) => ({ x: n - west, y: 0, ...AXIS })),
    ...Array.from({ length: height }, (_, n) => ({ x: 0, y: north - n, ...AXIS })),
    ...route.map((at, n) => ({ ...at, ...ROUTE, tone, heading: stepOf(at, route[n + 1]) })),
    ...route.slice(0, 1).map((at) => ({ ...at, ...START, tone })),
    ...obstacles.map((at) => ({ ...at, ...OBSTACLE })),
    { ...TARGET, ...GOAL },
    ...[...others, ...(followed ? [followed] : [])].flatMap(robot),
  ];
  return {
    kind: 'grid',
    title: followed ? `Route of ${followed.name}` : 'Routes',
    resizes: true,
    width,
    height,
    background: { text: ' ' },
    cells: cells
      .map((cell) => ({ ...cell, ...place(cell) }))
      .filter(({ x, y }) => x >= 0 && y >= 0 && x < width && y < height),
    focus: place(bearings?.position ?? TARGET),
    legend: [
      { ...START, text: '○ start', tone },
      { ...ROUTE, text: '• route', tone },
      { ...OBSTACLE, text: '██ obstacle' },
      { ...GOAL, text: '◎ target' },
    ],
  };
}

function robot({ name, mark, status, bearings: { position, heading } }: Trip): Cell | [] {
  if (!position) return [];
  return {
    ...position,
    text: signed(mark, status === 'home' ? '◎' : heading ? ARROWS[heading] : '?'),
    tone: mark.tone,
    shape: 'unit',
    heading: heading && ON_MAP[heading],
    mark: mark.text,
    name,
  };
}

/** Which way a route leaves a cell. */
function stepOf(from: Point, to: Point | undefined): Cell['heading'] {
  const heading = to && HEADINGS.find((each) => same(ahead(from, each), to));
  return heading && ON_MAP[heading];
}
