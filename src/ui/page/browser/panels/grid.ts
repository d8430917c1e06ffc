import type { Figure, Grid } from '../../../../worlds/scene.js';
import { element, whenChanged, prefersStillness } from '../dom.js';
import { Gliding } from './gliding.js';
import { cameraOf, drawMap, type Camera } from './map.js';
import { onSchemeChange } from './palette.js';
import { CELL, drawFigure } from './sprites.js';
import type { PanelView, Viewer } from './view.js';

const ICON_PIXELS = 40;
const MAX_DESCRIBED = 30;

/** A map on a canvas, drawn again for as long as something glides. */
export function gridView({ playhead, select }: Viewer): PanelView<Grid> {
  const canvas = element('canvas', { role: 'img' });
  const [frame, legend] = [
    element('div', { class: 'fills' }, canvas),
    element('ul', { class: 'legend' }),
  ];
  const gliding = new Gliding();
  let grid: Grid | undefined;
  let camera: Camera | undefined;
  let jumps = true;
  let request: number | undefined;

  const draw = (realMs: number): void => {
    request = undefined;
    const pen = canvas.getContext('2d');
    if (!grid || !pen) return;
    gliding.begin(realMs, jumps || prefersStillness());
    jumps = false;
    camera = cameraOf(grid, canvas, gliding);
    drawMap(pen, grid, camera, gliding, playhead.actor);
    if (gliding.isMoving) drawSoon();
  };
  const drawSoon = (): void => void (request ??= requestAnimationFrame(draw));
  const drawLegend = (): void => legend.replaceChildren(...(grid?.legend ?? []).map(legendItem));
  const showLegend = whenChanged();

  new ResizeObserver(() => {
    canvas.width = Math.round(frame.clientWidth * devicePixelRatio);
    canvas.height = Math.round(frame.clientHeight * devicePixelRatio);
    draw(performance.now());
  }).observe(frame);
  onSchemeChange(drawSoon);
  onSchemeChange(drawLegend);
  canvas.addEventListener('click', ({ offsetX, offsetY }) => {
    if (!camera) return;
    const x = Math.floor((offsetX * devicePixelRatio - camera.left) / camera.cell);
    const y = Math.floor((offsetY * devicePixelRatio - camera.top) / camera.cell);
    select(grid?.cells.findLast((cell) => cell.name && cell.x === x && cell.y === y)?.name ?? '');
  });

  return {
    element: element('div', { class: 'map' }, frame, legend),
    show(next) {
      // On a map of another size the same place has other coordinates.
      jumps ||= !playhead.isPlaying || next.width !== grid?.width || next.height !== grid.height;
      grid = next;
      canvas.setAttribute('aria-label', describe(next));
      showLegend([JSON.stringify(next.legend)], drawLegend);
      drawSoon();
    },
  };
}

function describe({ width, height, cells }: Grid): string {
  const units = cells.filter(({ name }) => name).slice(0, MAX_DESCRIBED);
  const places = units.map(
    ({ name, x, y, shape }) => `${name}${shape === 'wreck' ? ' (wreck)' : ''} at ${x},${y}`,
  );
  return [`A map of ${width} by ${height}`, ...places].join('; ');
}

function legendItem(figure: Figure): HTMLElement {
  const [text = '', ...meaning] = figure.text.split(' ');
  const icon = element('canvas', {
    width: ICON_PIXELS,
    height: ICON_PIXELS,
    'aria-hidden': 'true',
  });
  const pen = icon.getContext('2d');
  pen?.setTransform(ICON_PIXELS / CELL, 0, 0, ICON_PIXELS / CELL, ICON_PIXELS / 2, ICON_PIXELS / 2);
  if (pen) drawFigure(pen, { ...figure, text });
  return meaning.length > 0 ? element('li', {}, icon, meaning.join(' ')) : element('li', {}, text);
}
