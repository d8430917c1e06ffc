import type { Table } from '../../worlds/scene.js';
import { clip, fit, run, runOf, type Line, type Size } from '../line.js';

const GAP = 2;

export function drawTable({ columns, rows }: Table, { width, height }: Size): Line[] {
  const shown = rows.length < height ? rows : rows.slice(0, Math.max(1, height - 2));
  const cells = [columns.map((name) => run(name, 'dim')), ...shown.map((row) => row.map(runOf))];
  const widths = columns.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column]?.width ?? 0), 0),
  );
  const gap = widths.reduce((sum, each) => sum + each + GAP, -GAP) <= width ? GAP : 1;
  const lines = cells.map((row) => {
    const parts = row.flatMap((cell, column) => {
      const columnWidth = widths[column] ?? 0;
      const isNumber = typeof shown[0]?.[column] === 'number';
      const aligned = isNumber
        ? [run(' '.repeat(Math.max(0, columnWidth - cell.width))), cell]
        : [cell];
      return column === row.length - 1 ? aligned : fit(aligned, columnWidth + gap);
    });
    return clip(parts, width);
  });
  const more = rows.length - shown.length;
  return more > 0 ? [...lines, [run(`and ${more} more`, 'dim')]] : lines;
}
