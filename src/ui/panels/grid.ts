import type { Grid } from '../../worlds/scene.js';
import { fit, run, runOf, split, wrap, type Line, type Size } from '../line.js';

export function drawGrid(grid: Grid, size: Size): Line[] {
  const columns = Math.max(0, Math.min(grid.width, Math.floor(size.width / 2)));
  const rows = Math.max(0, Math.min(grid.height, size.height));
  const focus = grid.focus ?? { x: grid.width >> 1, y: grid.height >> 1 };
  const left = windowStart(focus.x, columns, grid.width);
  const top = windowStart(focus.y, rows, grid.height);
  const cell = (span: Grid['background']): Line => fit(split([runOf(span)], 2)[0], 2);
  const background = cell(grid.background);
  const view = Array.from({ length: rows }, () =>
    Array.from({ length: columns }, () => background),
  );
  for (const span of grid.cells) {
    const row = view[span.y - top];
    if (row?.[span.x - left]) row[span.x - left] = cell(span);
  }
  const legend = (grid.legend ?? []).flatMap((span) => [runOf(span), run('  ')]).slice(0, -1);
  const below =
    legend.length > 0 ? wrap(legend, Math.max(2 * columns, Math.min(size.width, 30))) : [];
  return [...view.map((row) => row.flat()), ...(rows + below.length <= size.height ? below : [])];
}

/** Centres the focus, but never shows beyond the edge. */
export function windowStart(focus: number, shown: number, total: number): number {
  return Math.max(0, Math.min(total - shown, focus - (shown >> 1)));
}
