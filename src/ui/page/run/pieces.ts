import type { Panel, Picture, Scene } from '../../../worlds/scene.js';
import type { Piece } from '../data.js';

const MAX_PANELS = 12;
const MAX_CELLS = 20_000;
const MAX_ITEMS = 1000;
const MAX_SAID = 60;
const MAX_PICTURE_SIDE = 400;

/** A scene as a list, most of which the next scene will share. */
export function piecesOf(scene: Scene): Piece[] {
  return [{ view: true }, ...scene.slice(0, MAX_PANELS).flatMap(piecesOfPanel)];
}

function piecesOfPanel(panel: Panel): Piece[] {
  const first = <T>(items: readonly T[]): T[] => items.slice(0, MAX_ITEMS);
  switch (panel.kind) {
    case 'grid':
      return [
        { panel: { ...panel, cells: [] } },
        ...panel.cells.slice(-MAX_CELLS).map((cell) => ({ cell })),
      ];
    case 'graph':
      return [
        { panel: { ...panel, nodes: [], edges: [] } },
        ...first(panel.nodes).map((node) => ({ node })),
        ...panel.edges.slice(0, MAX_CELLS).map((edge) => ({ edge })),
      ];
    case 'bars':
      return [{ panel: { ...panel, bars: [] } }, ...first(panel.bars).map((bar) => ({ bar }))];
    case 'table':
      return [{ panel: { ...panel, rows: [] } }, ...first(panel.rows).map((row) => ({ row }))];
    case 'conversation':
      return [
        { panel: { ...panel, lines: [] } },
        ...panel.lines.slice(-MAX_SAID).map((said) => ({ said })),
      ];
    case 'text':
      return [{ panel: { ...panel, lines: [] } }, ...first(panel.lines).map((line) => ({ line }))];
    case 'picture':
      return piecesOfPicture(panel);
  }
}

/** Only whole rows, since a row that grows would be stored anew in every frame. */
function piecesOfPicture({ rgb, ...head }: Picture & Panel): Piece[] {
  const step = Math.ceil(Math.max(1, head.width, head.height) / MAX_PICTURE_SIDE);
  const [width, height] = [Math.ceil(head.width / step), Math.ceil(head.height / step)];
  const arrived = Math.min(height, Math.ceil(Math.floor(rgb.length / (3 * head.width)) / step));
  const rows = Array.from({ length: arrived }, (_, y): Piece => {
    const start = 3 * head.width * y * step;
    const whole = rgb.subarray(start, start + 3 * head.width);
    const row = step === 1 ? whole : whole.filter((_, n) => Math.floor(n / 3) % step === 0);
    return { pixels: Buffer.from(row).toString('base64') };
  });
  return [{ panel: { ...head, width, height } }, ...rows];
}
