import { ahead, ARROWS, ON_MAP, same, type Heading } from '../../engines/compass.js';
import { signed } from '../../engines/marks.js';
import type { Bars, Cell, Figure, Panel, Point, Span, Tone } from '../../scene.js';
import type { Kit, State, Status } from '../codec/messages.js';
import {
  around,
  cellsOf,
  contains,
  including,
  MAX_COORDINATE,
  overlap,
  type Area,
  type Feature,
} from '../settings/terrain.js';
import { chartedAt, type Chart } from './chart.js';

/** How far around its focus a large world is drawn: more than a screen holds. */
const DRAWN_RADIUS = 40;
const MAX_TRACKS = 10;

export const FLOOR: Span = { text: '·', tone: 'dim' };
export const FEATURES: Readonly<Record<Feature, Figure>> = {
  OBSTACLE: { text: '██', tone: 'dim', shape: 'wall' },
  PIT: { text: '()', tone: 'info', shape: 'pit' },
  MINE: { text: '¤', tone: 'warn', shape: 'mine' },
};
export const BLAST: Figure = { text: '**', tone: 'bad', shape: 'blast' };

const LEGEND: readonly Figure[] = [
  { ...FEATURES.OBSTACLE, text: '██ obstacle' },
  { ...FEATURES.PIT, text: '() pit' },
  { ...FEATURES.MINE, text: '¤ mine' },
  { text: '* hit', tone: 'bad', shape: 'blast' },
  { text: '† wreck', shape: 'wreck' },
];

const DOING: Partial<Record<Status, string>> = {
  REPAIR: 'repair',
  REPAIRING: 'repair',
  RELOAD: 'reload',
  RELOADING: 'reload',
  SETMINE: 'mining',
  DEAD: 'dead',
};

export interface Sketch {
  readonly title: string;
  readonly bounds: Area;
  readonly focus: Point;
  readonly background: Figure;
  readonly terrain: (cell: Point) => Figure | undefined;
  readonly figures: readonly Cell[];
}

/** A map with north up. */
export function mapOf({ title, bounds, focus, background, terrain, figures }: Sketch): Panel {
  const drawn = overlap(bounds, around(focus, DRAWN_RADIUS));
  const place = ({ x, y }: Point): Point => ({ x: x - drawn.west, y: drawn.north - y });
  const cells: Cell[] = [];
  for (const cell of cellsOf(drawn)) {
    const span = terrain(cell);
    if (span) cells.push({ ...span, ...place(cell) });
  }
  for (const each of figures) if (contains(drawn, each)) cells.push({ ...each, ...place(each) });
  const [width, height] = [drawn.east - drawn.west + 1, drawn.north - drawn.south + 1];
  return {
    kind: 'grid',
    title,
    width,
    height,
    background,
    cells,
    focus: place(focus),
    // A chart grows with what is seen.
    resizes: background.shape === 'fog',
    legend: LEGEND,
  };
}

/** What a client has seen, and nothing where it has not looked. */
export function charted(
  chart: Chart,
  focus: Point,
): Pick<Sketch, 'bounds' | 'background' | 'terrain'> {
  const { bounds, visibility, visited = around(focus, 0) } = chart;
  // Where no edge is known yet, the map ends at the end of sight.
  const side = (name: keyof Area, outward: number): number =>
    Math.abs(bounds[name]) < MAX_COORDINATE ? bounds[name] : visited[name] + outward * visibility;
  return {
    bounds: including(
      {
        west: side('west', -1),
        south: side('south', -1),
        east: side('east', 1),
        north: side('north', 1),
      },
      focus,
    ),
    background: { text: '░░', tone: 'dim', shape: 'fog' },
    terrain(cell) {
      const known = chartedAt(chart, cell);
      return known && (known.feature ? FEATURES[known.feature] : FLOOR);
    },
  };
}

export function beam(from: Point, heading: Heading, length: number, tone: Tone): Cell[] {
  const text = heading === 'NORTH' || heading === 'SOUTH' ? '┃' : '━━';
  // A stranger's server may claim any distance.
  return Array.from({ length: Math.min(length, DRAWN_RADIUS) }, (_, n) => ({
    ...ahead(from, heading, n + 1),
    text,
    tone,
    shape: 'beam',
    heading: ON_MAP[heading],
  }));
}

/** What a move of `length` steps leaves behind the cell where it ended. */
export function tracks(end: Point, heading: Heading, length: number, tone: Tone): Cell[] {
  return Array.from({ length: Math.min(length, MAX_TRACKS) }, (_, n) => ({
    ...ahead(end, heading, -1 - n),
    text: '∙',
    tone,
    shape: 'trail',
    heading: ON_MAP[heading],
  }));
}

/** Its mark, and beside it where it faces or that it has just been hit. */
export function robot(name: string, mark: Span, state: State, isHit: boolean): Cell {
  return {
    ...state.position,
    text: signed(mark, isHit ? '*' : ARROWS[state.direction]),
    tone: mark.tone,
    shape: 'unit',
    heading: ON_MAP[state.direction],
    mark: mark.text,
    name,
    ...(isHit && { flash: 'hit' }),
  };
}

export function wreck(name: string, mark: Span, at: Point, isFresh: boolean): Cell {
  return {
    ...at,
    text: `†${mark.text.length > 1 ? '' : mark.text}`,
    tone: mark.tone,
    shape: 'wreck',
    mark: mark.text,
    name,
    ...(isFresh && { flash: 'kill' }),
  };
}

/** The eight cells around a kill. A hit has no more than its own cell. */
export function burst(centre: Point): Cell[] {
  return cellsOf(around(centre, 1))
    .filter((cell) => !same(cell, centre))
    .map((cell) => ({ ...cell, ...BLAST }));
}

/** What a robot is busy with, if anything. */
export function doing({ status }: State): string | undefined {
  return DOING[status];
}

/** Shields as the bar, and beside it the job or else the shots left. */
export function shieldBar(label: string, state: State, kit: Kit, tone: Tone): Bars['bars'][number] {
  const shots = state.shots > 6 ? `${state.shots} •` : '•'.repeat(Math.max(0, state.shots));
  // One width for all, so that the bars do not change their length.
  const text = (doing(state) ?? shots).padEnd(6);
  return { label, value: state.shields, max: Math.max(2, kit.shields), text, tone };
}
