import { Graph, layout } from '@dagrejs/dagre';
import type { Outline } from '../../../lab/outline.js';
import type { Point } from '../../../worlds/scene.js';
import { arrowsOf, type Arrow, type Arrows, type Label } from './arrows.js';

// Text is set in a monospaced font, so that its size is known without a browser.
export const LINE_HEIGHT = 14;
export const HEAD_HEIGHT = 28;
export const PADDING = 10;
const LABEL_CHARACTER = 6.7;
const NAME_CHARACTER = 7.9;
/** Room before a state's name for the mark of an initial one. */
const MARK_WIDTH = 14;
/** A window's width, for a height of one. */
const ASPECT = 1.5;

interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Size {
  readonly state: number;
  readonly name: string;
  readonly lines: readonly Label[];
  /** Its children, which lie below its name and its lines. */
  readonly level: Level;
}

export interface Level extends Size {
  /** Each at its top left corner. */
  readonly boxes: readonly (Box & Point)[];
  readonly edges: readonly Edge[];
}

export interface Edge extends Arrow {
  readonly points: readonly Point[];
  /** The middle of its labels. */
  readonly at: Point;
}

const EMPTY: Level = { width: 0, height: 0, boxes: [], edges: [] };

export function layOut(outline: Outline): Level {
  const arrows = arrowsOf(outline);
  const [own = []] = arrows.inner;
  const hasOwn = own.length > 0 || arrows.arrows.some(({ from }) => from === 0);
  const boxes = childrenOf(outline, arrows, 0);
  const anyState = hasOwn || boxes.length === 0 ? [boxOf(0, 'any state', own, EMPTY)] : [];
  return levelOf([...boxes, ...anyState], arrows);
}

function childrenOf(outline: Outline, arrows: Arrows, parent: number): Box[] {
  return outline.states.flatMap(({ name, type, parent: own }, state) => {
    if (own !== parent) return [];
    const level = levelOf(childrenOf(outline, arrows, state), arrows);
    return boxOf(
      state,
      type === 'history' ? `${name} (H)` : name,
      arrows.inner[state] ?? [],
      level,
    );
  });
}

function boxOf(state: number, name: string, lines: readonly Label[], level: Level): Box {
  const text = sizeOf(lines);
  const width = Math.max(name.length * NAME_CHARACTER + MARK_WIDTH, text.width, level.width);
  const body = text.height + level.height;
  const height = HEAD_HEIGHT + (body > 0 ? body + PADDING / 2 : 0);
  return { state, name, lines, level, width: width + 2 * PADDING, height };
}

/** Downwards or across, whichever fills a window better. */
function levelOf(boxes: readonly Box[], { arrows }: Arrows): Level {
  if (boxes.length === 0) return EMPTY;
  const [down, across] = [ranked(boxes, arrows, 'TB'), ranked(boxes, arrows, 'LR')];
  const extentOf = ({ width, height }: Size): number => Math.max(width / ASPECT, height);
  return extentOf(across) < extentOf(down) ? across : down;
}

function ranked(boxes: readonly Box[], arrows: readonly Arrow[], rankdir: 'TB' | 'LR'): Level {
  const graph = new Graph();
  graph.setGraph({ rankdir, nodesep: 22, edgesep: 12, ranksep: 40, marginx: 6, marginy: 6 });
  for (const { state, width, height } of boxes) graph.setNode(`s${state}`, { width, height });
  const own = arrows.filter(({ to }) => graph.hasNode(`s${to}`));
  for (const { from, to, labels } of own)
    graph.setEdge(`s${from}`, `s${to}`, { ...sizeOf(labels), labelpos: 'c' });
  layout(graph);
  const { width, height } = graph.graph();
  return {
    width,
    height,
    boxes: boxes.map((box) => {
      const { x, y } = graph.node(`s${box.state}`);
      return { ...box, x: x - box.width / 2, y: y - box.height / 2 };
    }),
    edges: own.map((arrow) => {
      const { points, x, y } = graph.edge(`s${arrow.from}`, `s${arrow.to}`);
      return { ...arrow, points, at: { x, y } };
    }),
  };
}

export function sizeOf(labels: readonly Label[]): Size {
  const longest = Math.max(0, ...labels.map(({ text }) => text.length));
  return { width: longest * LABEL_CHARACTER, height: labels.length * LINE_HEIGHT };
}
