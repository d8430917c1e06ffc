import type { Graph, Point } from '../../worlds/scene.js';
import { clip, run, runOf, widest, type Line, type Size, type TextRun } from '../line.js';
import { windowStart } from './grid.js';

/** The ellipse is no flatter than this many columns to a row. */
const MAX_ASPECT = 5;
/** With more nodes than this, and than there are rows, only those on the route keep their names. */
const MAX_LABELS = 16;
/** The bit of each dot in a Braille character, by row and column. */
const DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

/** The nodes stand on an ellipse, in order. Links are Braille lines, and the route is bullets. */
export function drawGraph({ nodes, edges }: Graph, size: Size): Line[] {
  const width = Math.min(size.width, MAX_ASPECT * size.height);
  // Two nodes stand side by side.
  const height = Math.min(size.height, nodes.length > 2 ? width >> 1 : 3);
  if (width < 4 || height < 1) return [];
  const labelWidth = Math.min(widest(nodes.map((node) => [runOf(node)])), width >> 2);
  const places = new Map<string, Point>();
  for (const [index, { text }] of nodes.entries()) {
    const angle = (2 * Math.PI * index) / nodes.length - (nodes.length === 2 ? Math.PI / 2 : 0);
    const x = (width - 1) / 2 + ((width - labelWidth - 1) / 2) * Math.sin(angle);
    const y = ((height - 1) / 2) * (1 - Math.cos(angle));
    places.set(text, { x: Math.round(x), y: Math.round(y) });
  }
  const canvas = new Canvas(width, height);
  const route = edges.filter(({ state }) => state === 'route');
  for (const { from, to, state } of [...edges.filter(({ state }) => state !== 'route'), ...route]) {
    const [a, b] = [places.get(from), places.get(to)];
    if (a && b) canvas.link(a, b, state);
  }
  const onRoute = new Set(route.flatMap(({ from, to }) => [from, to]));
  const isNamed = ({ text }: { text: string }): boolean =>
    nodes.length <= Math.max(MAX_LABELS, height) || onRoute.has(text);
  for (const node of [...nodes].sort((a, b) => Number(isNamed(a)) - Number(isNamed(b)))) {
    const place = places.get(node.text);
    if (place)
      canvas.label(place, isNamed(node) ? clip([runOf(node)], labelWidth) : [run('o', node.tone)]);
  }
  return canvas.rows;
}

class Canvas {
  readonly rows: TextRun[][];
  private readonly dots = new Map<number, number>();

  constructor(
    private readonly width: number,
    height: number,
  ) {
    this.rows = Array.from({ length: height }, () => Array.from({ length: width }, () => run(' ')));
  }

  link(a: Point, b: Point, state: Graph['edges'][number]['state']): void {
    const steps = Math.max(1, 2 * Math.abs(b.x - a.x), 4 * Math.abs(b.y - a.y));
    for (let step = 0; step <= steps; step += state === 'down' ? 4 : 1) {
      const x = a.x + 0.5 + ((b.x - a.x) * step) / steps;
      const y = a.y + 0.5 + ((b.y - a.y) * step) / steps;
      if (state === 'route') this.put(x, y, run('•', 'warn'));
      else this.dot(x, y, state === 'down' ? 'bad' : 'info');
    }
    if (state === 'down') this.put((a.x + b.x + 1) / 2, (a.y + b.y + 1) / 2, run('x', 'bad'));
  }

  label({ x, y }: Point, label: Line): void {
    // One column a character, so that a label can cover part of another.
    const characters = label.flatMap(({ text, tone }) =>
      Array.from(text, (each) => run(each, tone)),
    );
    const left = windowStart(x, characters.length, this.width);
    characters.forEach((each, n) =>
      this.put(left + n, y, each.width === 1 ? each : run('?', each.tone)),
    );
  }

  private dot(x: number, y: number, tone: TextRun['tone']): void {
    const key = Math.floor(y) * this.width + Math.floor(x);
    const bits =
      (this.dots.get(key) ?? 0) |
      (DOTS[2 * Math.floor((y % 1) * 4) + Math.floor((x % 1) * 2)] ?? 0);
    this.dots.set(key, bits);
    this.put(x, y, run(String.fromCharCode(0x2800 + bits), tone));
  }

  private put(x: number, y: number, character: TextRun): void {
    const row = this.rows[Math.floor(y)];
    if (row?.[Math.floor(x)]) row[Math.floor(x)] = character;
  }
}
