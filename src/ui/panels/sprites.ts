import type { Figure } from '../../worlds/scene.js';
import { fit, run, split, type Line, type Size } from '../line.js';

export type Side = NonNullable<Figure['heading']>;

const ARROWS = { up: '▲', right: '►', down: '▼', left: '◄' } as const;

/** The three kinds of row in a frame, each as its left end, its filling and its right end. */
type Frame = readonly [top: string, middle: string, bottom: string];

const BODY: Frame = ['╭─╮', '│ │', '╰─╯'];
const STRUCK: Frame = ['***', '* *', '***'];
const BURST: Frame = ['╲ ╱', '─ ─', '╱ ╲'];
const GATE: Frame = ['╔═╗', '║ ║', '╚═╝'];

/** A figure, exactly as large as a cell. `trails` are the sides by which a trail enters or leaves it. */
export function drawFigure(figure: Figure, cell: Size, trails: readonly Side[] = []): Line[] {
  const { shape, flash, tone } = figure;
  const rows = cell.height > 1 ? spriteOf(figure, cell, trails) : [stripOf(figure, cell.width)];
  // In colour a unit is a solid tile, which the eye finds first.
  const style = {
    tone: flash === 'kill' ? 'bad' : tone,
    inverse: flash === 'kill' || (shape === 'unit' && flash !== 'hit'),
  } as const;
  return rows.map((row) => fit(split([{ ...run(row), ...style }], cell.width)[0], cell.width));
}

/** In a cell of one row there is room for the text alone. */
function stripOf({ shape, text, heading, mark = '', flash }: Figure, width: number): string {
  if (width === 2) return text;
  if (shape === 'unit' && mark.length > 1) return mark + (flash ? '*' : signOf(heading));
  const isSolid = shape === 'wall' || shape === 'fog' || shape === 'blast';
  return isSolid || (shape === 'beam' && !isUpright(heading))
    ? text.charAt(0).repeat(width)
    : centred(text, width);
}

function spriteOf(figure: Figure, cell: Size, trails: readonly Side[]): string[] {
  const { text, shape, heading, mark = text, flash } = figure;
  const { width, height } = cell;
  const rows = (row: (y: number) => string): string[] =>
    Array.from({ length: height }, (_, y) => row(y));
  const alone = (middle: string): string[] =>
    rows((y) => (y === middleOf(height) ? centred(middle, width) : ''));
  switch (shape) {
    case 'wall':
    case 'fog':
      return rows(() => text.charAt(0).repeat(width));
    case 'pit':
      return rows(() => `(${'▒'.repeat(width - 2)})`);
    case 'blast':
      return rows((y) => (y % 2 ? ' *' : '* ').repeat(width));
    case 'mine':
      return alone(`-${text}-`);
    case 'item':
      return alone(`‹${text}›`);
    case 'goal':
      return framed(GATE, cell, text);
    case 'unit':
      return unitOf(figure, cell);
    case 'wreck':
      return flash ? framed(BURST, cell, `†${mark}`) : alone(`†${mark}`);
    case 'beam':
      return isUpright(heading) ? rows(() => centred('┃', width)) : alone('━'.repeat(width));
    case 'trail':
      return rows((y) => trailRow(text, trails, y - middleOf(height), width));
    case undefined:
      return alone(text);
  }
}

/** Its arrow is on the side that it faces. With only two rows, that is under its mark. */
function unitOf({ text, mark = text, heading, flash }: Figure, cell: Size): string[] {
  const frame = flash ? STRUCK : BODY;
  const rows = framed(frame, cell, mark);
  const sign = signOf(heading) || text.slice(mark.length);
  const side = cell.height > 2 && heading ? heading : 'down';
  if (side === 'up') return rows.with(0, edged(frame[0], cell.width, sign));
  if (side === 'down') return rows.with(-1, edged(frame[2], cell.width, sign));
  const [left, , right] = frame[1];
  const ends = side === 'left' ? `${sign} ${right}` : `${left} ${sign}`;
  return rows.with(middleOf(cell.height), edged(ends, cell.width, mark));
}

function trailRow(dot: string, sides: readonly Side[], belowMiddle: number, width: number): string {
  if (belowMiddle !== 0)
    return sides.includes(belowMiddle < 0 ? 'up' : 'down') ? centred('│', width) : '';
  const arm = (side: Side, length: number): string =>
    (sides.includes(side) ? '─' : ' ').repeat(length);
  return arm('left', middleOf(width)) + dot + arm('right', width);
}

function framed([top, middle, bottom]: Frame, { width, height }: Size, text: string): string[] {
  return Array.from({ length: height }, (_, y) =>
    edged(
      y === 0 ? top : y === height - 1 ? bottom : middle,
      width,
      y === middleOf(height) ? text : '',
    ),
  );
}

function edged([left = '', filling = '', right = '']: string, width: number, text: string): string {
  return left + centred(text, width - 2, filling) + right;
}

function centred(text: string, width: number, filling = ' '): string {
  const spare = Math.max(0, width - run(text).width);
  return filling.repeat(spare >> 1) + text + filling.repeat(spare - (spare >> 1));
}

function middleOf(length: number): number {
  return (length - 1) >> 1;
}

function signOf(heading: Side | undefined): string {
  return heading ? ARROWS[heading] : '';
}

function isUpright(heading: Side | undefined): boolean {
  return heading === 'up' || heading === 'down';
}
