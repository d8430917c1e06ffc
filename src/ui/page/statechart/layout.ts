import { Graph, layout } from '@dagrejs/dagre';
import type { Outline } from '../../../lab/outline.js';
import type { Point } from '../../../worlds/scene.js';
import { arrowsOf, type Arrow, type Arrows, type Label } from './arrows.js';
import { inRows, type Size } from './rows.js';

// Text is set in a monospaced font, so that its size is known without a browser.
export const LINE_HEIGHT = 14;
export const HEAD_HEIGHT = 28;
export const PADDING = 10;
const LABEL_CHARACTER = 6.7;
const NAME_CHARACTER = 7.9;
/** Room before a state's name for the mark of an initial one. */
const MARK_WIDTH = 14;
/** The chart's frame in a laptop's window. */
const FRAME: Size = { width: 540, height: 550 };
/** The shapes that are tried for what lies within a state: the frame's, a wide and a tall one. */
const SHAPES = [FRAME, { width: 5, height: 2 }, { width: 2, height: 5 }];
/** A chart that would have to shrink by more than this to fit is folded. */
const MAX_EXTENT = 1.2;
/** The widths that are tried for rows of boxes. */
const ROOMS = [0, 0.5, 0.75, 1, 1.5, 2].map((share) => share * FRAME.width);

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
  const plain = chartOf(outline, arrowsOf(outline), FRAME);
  if (extentOf(plain, FRAME) <= MAX_EXTENT) return plain;
  const isNested = outline.states.some(({ parent = 0 }) => parent !== 0);
  const folded = [arrowsOf(outline, 'root'), arrowsOf(outline, 'all')].flatMap((arrows) =>
    (isNested ? SHAPES : [FRAME]).map((shape) => chartOf(outline, arrows, shape)),
  );
  return bestFor(FRAME, [plain, ...folded]);
}

/** How many times larger than a frame it is. */
function extentOf({ width, height }: Size, frame: Size): number {
  return Math.max(width / frame.width, height / frame.height);
}

function bestFor(frame: Size, levels: readonly Level[]): Level {
  return levels.reduce((best, each) =>
    extentOf(each, frame) < extentOf(best, frame) ? each : best,
  );
}

function chartOf(outline: Outline, arrows: Arrows, shape: Size): Level {
  const [own = []] = arrows.inner;
  const hasOwn = own.length > 0 || arrows.arrows.some(({ from }) => from === 0);
  const boxes = childrenOf(outline, arrows, shape, 0);
  const anyState = hasOwn || boxes.length === 0 ? [boxOf(0, 'any state', own, EMPTY)] : [];
  return levelOf([...boxes, ...anyState], arrows, FRAME);
}

function childrenOf(outline: Outline, arrows: Arrows, shape: Size, parent: number): Box[] {
  return outline.states.flatMap(({ name, type, parent: own }, state) => {
    if (own !== parent) return [];
    const level = levelOf(childrenOf(outline, arrows, shape, state), arrows, shape);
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

/** Downwards or across, whichever fills the frame better. Boxes with no arrow follow in rows. */
function levelOf(boxes: readonly Box[], { arrows }: Arrows, frame: Size): Level {
  if (boxes.length === 0) return EMPTY;
  const ends = new Set(arrows.flatMap(({ from, to }) => [from, to]));
  const joined = boxes.filter(({ state }) => ends.has(state));
  const loose = boxes.filter(({ state }) => !ends.has(state));
  const graphs =
    joined.length > 0 ? [ranked(joined, arrows, 'TB'), ranked(joined, arrows, 'LR')] : [EMPTY];
  return bestFor(
    frame,
    graphs.flatMap((graph) => ROOMS.map((room) => withLoose(graph, loose, room))),
  );
}

function withLoose(graph: Level, loose: readonly Box[], room: number): Level {
  const rows = inRows(loose, Math.max(room, graph.width));
  const placed = loose.map((box, n) => {
    const { x = 0, y = 0 } = rows.corners[n] ?? {};
    return { ...box, x, y: graph.height + y };
  });
  return {
    width: Math.max(graph.width, rows.width),
    height: graph.height + rows.height,
    boxes: [...graph.boxes, ...placed],
    edges: graph.edges,
  };
}

function ranked(boxes: readonly Box[], arrows: readonly Arrow[], rankdir: 'TB' | 'LR'): Level {
  const graph = new Graph();
  graph.setGraph({ rankdir, nodesep: 14, edgesep: 8, ranksep: 30, marginx: 6, marginy: 6 });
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
