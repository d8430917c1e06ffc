import type { Cell, Grid, Point, Shape } from '../../../../worlds/scene.js';
import { clamp } from '../search.js';
import { poseOf, type Gliding } from './gliding.js';
import { placeLabel, type Area } from './labels.js';
import { colour, colourOf } from './palette.js';
import { CELL, drawFigure, ring } from './sprites.js';

/** In CSS pixels. A map that would need smaller cells is shown in part, around its focus. */
const MIN_CELL = 9;
const MAX_CELL = 64;
/** These let the ground show through. Any other cell takes its place. */
const ABOVE_GROUND = new Set<Shape | undefined>(['trail', 'beam', 'blast', 'wreck', 'unit']);
/** With more units than this, only the followed one has its name written. */
const MAX_NAMED = 12;
const MIN_NAMED_CELL = 16;

/** Where a map lies on its canvas, in device pixels. */
export interface Camera {
  readonly cell: number;
  readonly left: number;
  readonly top: number;
}

export function cameraOf(
  grid: Grid,
  { width, height }: HTMLCanvasElement,
  gliding: Gliding,
): Camera {
  const fitting = Math.min(width / grid.width, height / grid.height);
  const cell = Math.floor(clamp(fitting, MIN_CELL * devicePixelRatio, MAX_CELL * devicePixelRatio));
  const middle = grid.focus ?? { x: grid.width / 2, y: grid.height / 2 };
  const isCut = cell > fitting;
  const focus = isCut ? gliding.toward('', { ...middle, angle: undefined }) : middle;
  const start = (room: number, cells: number, at: number): number =>
    Math.round(
      cells * cell <= room
        ? (room - cells * cell) / 2
        : clamp(room / 2 - (at + 0.5) * cell, room - cells * cell, 0),
    );
  return {
    cell,
    left: start(width, grid.width, focus.x),
    top: start(height, grid.height, focus.y),
  };
}

export function drawMap(
  pen: CanvasRenderingContext2D,
  grid: Grid,
  camera: Camera,
  gliding: Gliding,
  followed: string | undefined,
): void {
  const { cell, left, top } = camera;
  const moveTo = ({ x, y }: Point): void =>
    pen.setTransform(
      cell / CELL,
      0,
      0,
      cell / CELL,
      left + (x + 0.5) * cell,
      top + (y + 0.5) * cell,
    );
  pen.resetTransform();
  pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.fillStyle = colour('floor');
  pen.fillRect(left, top, grid.width * cell, grid.height * cell);

  const cells = grid.cells.filter(
    ({ x, y }) => x >= 0 && y >= 0 && x < grid.width && y < grid.height,
  );
  const ground = new Map(
    cells
      .filter(({ shape }) => !ABOVE_GROUND.has(shape))
      .map((each) => [each.y * grid.width + each.x, each]),
  );
  for (const y of visible(top, pen.canvas.height, cell, grid.height)) {
    for (const x of visible(left, pen.canvas.width, cell, grid.width)) {
      moveTo({ x, y });
      drawFigure(pen, ground.get(y * grid.width + x) ?? grid.background);
    }
  }

  const named: Cell[] = [];
  const taken: Area[] = [];
  for (const figure of cells.filter(({ shape }) => ABOVE_GROUND.has(shape))) {
    const pose = figure.name ? gliding.toward(figure.name, poseOf(figure)) : poseOf(figure);
    moveTo(pose);
    drawFigure(pen, figure, pose.angle);
    if (figure.name || figure.shape === 'unit' || figure.shape === 'wreck')
      taken.push(areaOf(pose, camera));
    if (figure.name && (figure.shape === 'unit' || figure.name === followed))
      named.push({ ...figure, ...pose });
  }
  const hasRoom = named.length <= MAX_NAMED && cell >= MIN_NAMED_CELL * devicePixelRatio;
  for (const unit of named.filter(({ name }) => hasRoom || name === followed)) {
    moveTo(unit);
    pen.strokeStyle = colourOf(unit.tone);
    if (unit.name === followed) ring(pen, 68, 7);
    drawName(pen, unit, camera, taken);
  }
}

function visible(start: number, room: number, cell: number, count: number): number[] {
  const first = Math.max(0, Math.floor(-start / cell));
  const end = Math.min(count, Math.ceil((room - start) / cell));
  return Array.from({ length: end - first }, (_, n) => first + n);
}

function areaOf({ x, y }: Point, { cell, left, top }: Camera): Area {
  return { x: left + x * cell, y: top + y * cell, width: cell, height: cell };
}

/** The same size on any map. It takes a free place beside its unit, and with none is left out. */
function drawName(pen: CanvasRenderingContext2D, unit: Cell, camera: Camera, taken: Area[]): void {
  const { name = '', tone } = unit;
  const size = 11 * devicePixelRatio;
  pen.resetTransform();
  pen.font = `600 ${size}px ${colour('sans')}`;
  pen.textAlign = 'center';
  pen.lineJoin = 'round';
  pen.lineWidth = size / 3;
  pen.strokeStyle = colour('floor');
  pen.fillStyle = colourOf(tone);
  const label = { width: pen.measureText(name).width + size / 3, height: 1.25 * size };
  const place = placeLabel(label, areaOf(unit, camera), taken, pen.canvas);
  if (!place) return;
  taken.push(place);
  const [across, down] = [place.x + place.width / 2, place.y + size];
  pen.strokeText(name, across, down);
  pen.fillText(name, across, down);
}
