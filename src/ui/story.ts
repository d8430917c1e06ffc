import type { Cause } from '../lab/story/cause.js';
import { describeRow, piecesOf } from '../lab/story/row.js';
import type { StoryEvent } from '../lab/story/story.js';
import { isFault, type TrafficRow } from '../lab/story/traffic.js';
import { listed } from '../worlds/engines/words.js';
import type { World } from '../worlds/world.js';
import { clip, fit, fitName, run, widest, wrap, type Line, type TextRun } from './line.js';

// A run's story as lines of text, for the dashboard and for what the commands print.

/** So that the kinds differ without colour. */
const SIGNS = { world: ' ', fault: '!', violation: '✗' } as const;
const TIME_WIDTH = 9;
const ARROW = ' → ';

export function timeOf(atMs: number): TextRun {
  return run(`${(atMs / 1000).toFixed(3).padStart(TIME_WIDTH - 1)} `, 'dim');
}

export function drawEvent({ atMs, kind, text, tone }: StoryEvent, width: number): Line[] {
  const margin = [timeOf(atMs), run(`${SIGNS[kind]} `, tone)];
  return wrap([run(text, tone)], width - TIME_WIDTH - 2).map((line, n) =>
    n === 0 ? [...margin, ...line] : [run(' '.repeat(TIME_WIDTH)), ...line],
  );
}

/** One line for each row, of any length, with the columns lined up. */
export function rowLines(
  world: World,
  rows: readonly TrafficRow[],
  raw: boolean,
  width: number,
): Line[] {
  const texts = rows.map((row) => describeRow(world, row, raw));
  const whoWidth = Math.min(Math.floor(width * 0.4), widest(texts.map(({ who }) => [run(who)])));
  return texts.map(({ atMs, who, fault, what, tone }) => [
    timeOf(atMs),
    ...fit(shortened(who, whoWidth), whoWidth),
    run(' '),
    ...(fault ? [run(`[${fault}] `, 'warn')] : []),
    run(what, tone),
  ]);
}

/** The longer name gives way. */
function shortened(who: string, columns: number): Line {
  const [from, to] = who.split(ARROW).map((name) => run(name, 'info'));
  if (!from || !to || run(who).width <= columns) return [run(who, 'info')];
  const room = columns - ARROW.length;
  const fromWidth = Math.min(from.width, Math.max(room >> 1, room - to.width));
  return [...fitName(from, fromWidth), run(ARROW, 'info'), ...fitName(to, room - fromWidth)];
}

/** The faults and messages that led to a violation. Where `height` is short, the faults are what stays. */
export function drawCause(
  world: World,
  { parties, earlier, rows }: Cause,
  raw: boolean,
  { width, height = Infinity }: { width: number; height?: number },
): Line[] {
  const whose = `of ${listed(parties) || 'all hosts'}`;
  const all = [...earlier, ...rows];
  if (all.length === 0) return [[run(`There was no traffic ${whose} before it.`, 'dim')]];
  const lines = rowLines(world, all, raw, width);
  const blocks = all.map((row, n) => {
    const pieces = piecesOf(row);
    const note = pieces && [run(`${' '.repeat(TIME_WIDTH)}└ arrived as ${pieces}`, 'warn')];
    const gap = n === earlier.length - 1 && [run(`${' '.repeat(TIME_WIDTH - 2)}⋮`, 'dim')];
    const own = [lines[n], note, gap].flatMap((line) => (line ? [clip(line, width)] : []));
    return { own, isPlain: !isFault(row) && n >= earlier.length };
  });
  while (blocks.length > 1 && blocks.flatMap(({ own }) => own).length >= height) {
    const plain = blocks.slice(0, -3).findIndex(({ isPlain }) => isPlain);
    blocks.splice(Math.max(0, plain), 1);
  }
  return [
    [run(`The traffic ${whose} that led to it:`, 'dim')],
    ...blocks.flatMap(({ own }) => own),
  ];
}
