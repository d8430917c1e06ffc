import type { Cell, Figure, Grid, Point } from '../../worlds/scene.js';
import { run, runOf, widthOf, type Line, type Size } from '../line.js';
import { drawFigure, type Side } from './sprites.js';

const MAX_CELL_ROWS = 5;
const STEPS = {
  up: { x: 0, y: -1, back: 'down' },
  right: { x: 1, y: 0, back: 'left' },
  down: { x: 0, y: 1, back: 'up' },
  left: { x: -1, y: 0, back: 'right' },
} as const;

/** The whole map with cells as large as fit, or else the part around its focus. */
export function drawGrid(grid: Grid, size: Size): Line[] {
  const cell = cellSizeOf(grid, size);
  const columns = Math.max(0, Math.min(grid.width, Math.floor(size.width / cell.width)));
  const rows = Math.max(0, Math.min(grid.height, size.height));
  const focus = grid.focus ?? { x: grid.width >> 1, y: grid.height >> 1 };
  const left = windowStart(focus.x, columns, grid.width);
  const top = windowStart(focus.y, rows, grid.height);
  const background = drawFigure(grid.background, cell);
  const view = Array.from({ length: rows }, () => new Array<Line[]>(columns).fill(background));
  const trails = cell.height > 1 ? trailsOf(grid.cells) : undefined;
  for (const each of grid.cells) {
    const row = view[each.y - top];
    if (row?.[each.x - left]) row[each.x - left] = drawFigure(each, cell, trails?.get(keyOf(each)));
  }
  const map = view.flatMap((row) => background.map((_, y) => row.flatMap((each) => each[y] ?? [])));
  const legendWidth = grid.resizes ? size.width : Math.max(columns * cell.width, 30);
  const legend = drawLegend(grid.legend ?? [], Math.min(size.width, legendWidth));
  return [...map, ...legend].slice(0, size.height);
}

/** A character is twice as high as it is wide. A cell may be somewhat wider than square, to fill the room. */
function cellSizeOf(grid: Grid, size: Size): Size {
  const columns = Math.floor(size.width / Math.max(1, grid.width));
  const rows = Math.floor(size.height / Math.max(1, grid.height));
  const height = Math.max(1, Math.min(rows, Math.floor(columns / 2), MAX_CELL_ROWS));
  return { width: Math.max(2, Math.min(columns, 3 * height, 2 * height + 2)), height };
}

const keyOf = ({ x, y }: Point): string => `${x},${y}`;

/** The sides by which trails enter and leave each cell. */
function trailsOf(cells: readonly Cell[]): Map<string, Side[]> {
  const sides = new Map<string, Side[]>();
  const add = (at: Point, side: Side): unknown =>
    sides.set(keyOf(at), [...(sides.get(keyOf(at)) ?? []), side]);
  for (const { x, y, shape, heading } of cells) {
    if (shape !== 'trail' || !heading) continue;
    const step = STEPS[heading];
    add({ x, y }, heading);
    add({ x: x + step.x, y: y + step.y }, step.back);
  }
  return sides;
}

/** No entry is parted from its meaning. */
function drawLegend(legend: readonly Figure[], width: number): Line[] {
  const lines: Line[] = [];
  for (const entry of legend.map(runOf)) {
    const longer = [...(lines.at(-1) ?? []), run('  '), entry];
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push([entry]);
  }
  return lines;
}

/** Centres the focus, but never shows beyond the edge. */
export function windowStart(focus: number, shown: number, total: number): number {
  return Math.max(0, Math.min(total - shown, focus - (shown >> 1)));
}
