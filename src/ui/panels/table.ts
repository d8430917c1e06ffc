import type { Table } from '../../worlds/scene.js';
import {
  clip,
  fit,
  fitName,
  run,
  runOf,
  wrap,
  type Line,
  type Size,
  type TextRun,
} from '../line.js';

const GAP = 2;
/** A column of text is not made narrower than this. */
const MIN_COLUMN = 8;
/** With less room than this beside a row, its last cell wraps under it. */
const MIN_WRAPPED = 14;

/** A table that is too wide keeps its last column whole, as that says how each row is doing. */
export function drawTable({ columns, rows }: Table, { width, height }: Size): Line[] {
  const header = columns.map((name) => run(name, 'dim'));
  const body = rows.slice(0, Math.max(1, height - 1)).map((row) => row.map(runOf));
  const isNumber = columns.map((_, column) => typeof rows[0]?.[column] === 'number');
  const natural = header.map((name, column) =>
    body.reduce((most, row) => Math.max(most, row[column]?.width ?? 0), name.width),
  );
  const gap = spanOf(natural, GAP) <= width ? GAP : 1;
  const widths = narrowed(natural, isNumber, gap, width);
  const drawRow = (row: readonly TextRun[]): Line[] => {
    const cells = row.map((cell, column): Line => {
      const spare = isNumber[column] ? (widths[column] ?? 0) - cell.width : 0;
      return spare > 0 ? [run(' '.repeat(spare)), cell] : [cell];
    });
    const last = cells.pop() ?? [];
    const start = cells.flatMap((cell, n) => [
      ...fitCell(cell, widths[n] ?? 0),
      run(' '.repeat(gap)),
    ]);
    const indent = spanOf(widths.slice(0, cells.length), gap) + gap;
    const room = width - indent;
    if ((row.at(-1)?.width ?? 0) > room && room < MIN_WRAPPED)
      return [start.slice(0, -1), ...wrap([run('  '), ...last], width)];
    return wrap(last, room).map((part, n) => [...(n ? [run(' '.repeat(indent))] : start), ...part]);
  };
  const lines = drawRow(header).slice(0, 1);
  for (const [shown, row] of body.entries()) {
    const next = drawRow(row);
    const isLast = shown === rows.length - 1;
    if (shown > 0 && lines.length + next.length + Number(!isLast) > height) {
      lines.push([run(`and ${rows.length - shown} more`, 'dim')]);
      break;
    }
    lines.push(...next);
  }
  return lines.map((line) => clip(line, width));
}

function fitCell(cell: Line, columns: number): Line {
  const [name, ...rest] = cell;
  return name && rest.length === 0 ? fitName(name, columns) : fit(cell, columns);
}

function spanOf(widths: readonly number[], gap: number): number {
  return widths.reduce((sum, each) => sum + each + gap, -gap);
}

/** The widest column of text gives way to those that cannot wrap. */
function narrowed(
  widths: readonly number[],
  isNumber: readonly boolean[],
  gap: number,
  width: number,
): readonly number[] {
  const fixed = isNumber.at(-1) ? widths : widths.slice(0, -1);
  const texts = fixed.map((each, column) => (isNumber[column] ? 0 : each));
  const [widest, excess] = [Math.max(0, ...texts), spanOf(fixed, gap) - width];
  if (excess <= 0 || widest <= MIN_COLUMN) return widths;
  return widths.with(texts.indexOf(widest), Math.max(MIN_COLUMN, widest - excess));
}
