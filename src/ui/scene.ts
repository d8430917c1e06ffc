import type { Panel, Scene } from '../worlds/scene.js';
import { beside, clip, run, runOf, widest, wrap, type Line, type Size } from './line.js';
import { drawBars } from './panels/bars.js';
import { drawConversation } from './panels/conversation.js';
import { drawGraph } from './panels/graph.js';
import { drawGrid } from './panels/grid.js';
import { drawPicture } from './panels/picture.js';
import { drawTable } from './panels/table.js';

const GAP = 2;
const MIN_SIDE_WIDTH = 22;
/** Beside a map, a graph or a picture, no more is kept for the other panels. */
const MAX_SIDE_WIDTH = 44;

/** The first panel on the left and the rest down the right, or all in a column when that is narrow. */
export function drawScene(scene: Scene, size: Size, colour: boolean): Line[] {
  const [first, ...rest] = scene;
  if (!first) return [];
  if (rest.length === 0) return drawPanel(first, size, colour);
  const isDrawing = first.kind === 'grid' || first.kind === 'picture' || first.kind === 'graph';
  // Text grows as the run goes, as some maps do, and the panels beside it must not jump about.
  const isSteady = isDrawing && !(first.kind === 'grid' && first.resizes);
  const share = Math.min(
    size.width * (isSteady ? 0.28 : 0.38),
    isDrawing ? MAX_SIDE_WIDTH : Infinity,
  );
  const width = size.width - GAP - Math.max(MIN_SIDE_WIDTH, Math.floor(share));
  if (width < MIN_SIDE_WIDTH) return stack(scene, size, colour);
  const main = drawPanel(first, { ...size, width }, colour);
  const mainWidth = (isSteady ? widest(main) : width) + GAP;
  return beside(main, mainWidth, stack(rest, { ...size, width: size.width - mainWidth }, colour));
}

/** Short panels get all that they need, and the long ones share the rest. */
function stack(panels: Scene, size: Size, colour: boolean): Line[] {
  const shown = panels.slice(0, Math.max(1, Math.floor(size.height / 3)));
  const drawn = shown.map((panel) => ({ panel, lines: drawPanel(panel, size, colour) }));
  const spaced = drawn.reduce((sum, { lines }) => sum + lines.length + 1, -1) <= size.height;
  if (spaced) return drawn.flatMap(({ lines }) => [[], ...lines]).slice(1);
  let room = size.height;
  for (const [done, each] of [...drawn].sort((a, b) => a.lines.length - b.lines.length).entries()) {
    const height = Math.floor(room / (drawn.length - done));
    if (each.lines.length > height) each.lines = drawPanel(each.panel, { ...size, height }, colour);
    room -= each.lines.length;
  }
  return drawn.flatMap(({ lines }) => lines);
}

export function drawPanel(panel: Panel, size: Size, colour: boolean): Line[] {
  const title = panel.title ? wrap([run(panel.title, 'accent')], size.width) : [];
  const body = drawBody(
    panel,
    { ...size, height: Math.max(0, size.height - title.length) },
    colour,
  );
  return [...title, ...body].slice(0, size.height).map((line) => clip(line, size.width));
}

function drawBody(panel: Panel, size: Size, colour: boolean): Line[] {
  switch (panel.kind) {
    case 'grid':
      return drawGrid(panel, size);
    case 'graph':
      return drawGraph(panel, size);
    case 'bars':
      return drawBars(panel, size);
    case 'table':
      return drawTable(panel, size);
    case 'conversation':
      return drawConversation(panel, size);
    case 'picture':
      return drawPicture(panel, size, colour);
    case 'text':
      return panel.lines.slice(0, size.height).flatMap((line) => wrap(line.map(runOf), size.width));
  }
}
