import { ARROWS } from '../../engines/compass.js';
import type { Panel, Point, Scene, Span } from '../../scene.js';
import { TARGET } from '../rules/index.js';
import type { Trip } from './trip.js';

const MAX_ROWS = 100;
const MAX_RADIUS = 200;

/** Every robot's place, and one robot's route and obstacles: each robot has its own. */
export function sceneOf(trips: ReadonlyMap<string, Trip>, selected: string | undefined): Scene {
  const all = [...trips.values()];
  const followed = trips.get(selected ?? '') ?? all.find(({ route }) => route.length > 0);
  const first = followed ? Math.max(0, all.indexOf(followed) - 5) : 0;
  const rows = all
    .slice(first, first + MAX_ROWS)
    .map(({ name, commands, status }, index) => [
      { text: name, tone: first + index },
      commands,
      { text: status, tone: status === 'home' ? ('good' as const) : ('plain' as const) },
    ]);
  return [
    mapOf(all, followed),
    { kind: 'table', title: 'Robots', columns: ['robot', 'steps', 'status'], rows },
  ];
}

export function mapOf(all: readonly Trip[], followed: Trip | undefined): Panel {
  const { route = [], bearings } = followed ?? {};
  const reach = Math.max(10, ...route.map(({ x, y }) => Math.max(Math.abs(x), Math.abs(y))));
  const radius = Math.min(reach + 1, MAX_RADIUS);
  const place = ({ x, y }: Point): Point => ({ x: radius + x, y: radius - y });
  const cell = (at: Point, text: string, tone: Span['tone']): Point & Span => ({
    ...place(at),
    text,
    tone,
  });
  const robot = ({ bearings: { position, heading } }: Trip, index: number): (Point & Span)[] =>
    position ? [cell(position, heading ? ARROWS[heading] : '?', index)] : [];
  const tone = followed ? all.indexOf(followed) : 0;
  const moving = (trip: Trip): boolean =>
    ['driving', 'recharging', 'recharged'].includes(trip.status);
  return {
    kind: 'grid',
    title: followed ? `Route of ${followed.name}` : 'Routes',
    width: 2 * radius + 1,
    height: 2 * radius + 1,
    background: { text: '·', tone: 'dim' },
    cells: [
      ...route.map((at) => cell(at, '•', tone)),
      ...route.slice(0, 1).map((at) => cell(at, 'S', tone)),
      ...(bearings?.obstacles ?? []).map((at) => cell(at, '██', 'bad')),
      cell(TARGET, '◎', 'good'),
      ...all.flatMap((trip, index) => (moving(trip) ? robot(trip, index) : [])),
    ],
    focus: place(bearings?.position ?? TARGET),
    legend: [
      { text: 'S start', tone },
      { text: '• route', tone },
      { text: '██ obstacle', tone: 'bad' },
      { text: '◎ target', tone: 'good' },
    ],
  };
}
