import type { Figure, Shape } from '../../../../worlds/scene.js';
import { ANGLES } from './gliding.js';
import { colour, colourOf } from './palette.js';

/** Set up so that a cell is 100 wide, with 0 at its middle. */
type Pen = CanvasRenderingContext2D;
type Sprite = (pen: Pen, figure: Figure, angle: number | undefined) => void;

export const CELL = 100;
/** How much of a cell a block character fills. */
const SHADES: Readonly<Record<string, number>> = { '█': 0.8, '▓': 0.6, '▒': 0.4, '░': 0.18 };

const SPRITES: Readonly<Record<Shape, Sprite>> = {
  wall(pen, { tone = 'plain' }) {
    if (tone === 'plain' || tone === 'dim') pen.fillStyle = colour('wall');
    pen.fillRect(-50, -50, 100, 100);
  },
  fog(pen) {
    pen.fillStyle = colour('fog');
    pen.fillRect(-50, -50, 100, 100);
  },
  pit(pen) {
    faintly(pen, 0.45, () => disc(pen, 42));
    pen.fillStyle = colour('pit');
    disc(pen, 32);
  },
  mine(pen) {
    for (let n = 0; n < 4; n++) {
      pen.rotate(Math.PI / 4);
      pen.fillRect(-3.5, -33, 7, 66);
    }
    disc(pen, 24);
    pen.fillStyle = colour('pit');
    disc(pen, 17);
    pen.fillStyle = colour('bad');
    disc(pen, 7);
  },
  item(pen, { text }) {
    faintly(pen, 0.2, () => disc(pen, 36));
    write(pen, text, 48);
  },
  goal(pen) {
    faintly(pen, 0.22, () => disc(pen, 46));
    ring(pen, 33, 8);
    disc(pen, 15);
  },
  trail: (pen) => faintly(pen, 0.55, () => disc(pen, 15)),
  beam(pen, _, angle = ANGLES.right) {
    pen.rotate(angle);
    faintly(pen, 0.25, () => pen.fillRect(-15, -50, 30, 100));
    pen.fillRect(-5, -50, 10, 100);
  },
  blast(pen) {
    faintly(pen, 0.85, () => star(pen, 9, 38, 20));
    pen.fillStyle = colour('spark');
    star(pen, 9, 22, 11);
  },
  wreck(pen, { mark, flash }) {
    if (flash) burst(pen, flash);
    pen.fillStyle = colour('floor');
    disc(pen, 33);
    pen.fillStyle = pen.strokeStyle;
    pen.globalAlpha = flash ? 1 : 0.65;
    pen.setLineDash([13, 9]);
    ring(pen, 33, 6);
    write(pen, mark ?? '×', 40);
    pen.translate(34, -34);
    if (mark) write(pen, '×', 46);
  },
  unit(pen, { mark, text, flash }, angle) {
    if (flash) burst(pen, flash);
    pen.save();
    pen.shadowColor = colour('shadow');
    pen.shadowBlur = 6;
    if (angle === undefined) disc(pen, 41);
    else tank(pen, angle);
    pen.restore();
    pen.fillStyle = colour('card');
    write(pen, mark ?? text, 44);
  },
};

/** A figure with no shape, or one that this release does not know, is drawn as its text. */
export function drawFigure(
  pen: Pen,
  figure: Figure,
  angle = figure.heading && ANGLES[figure.heading],
): void {
  const { shape, tone } = figure;
  pen.save();
  pen.fillStyle = pen.strokeStyle = colourOf(tone);
  (shape && Object.hasOwn(SPRITES, shape) ? SPRITES[shape] : characters)(pen, figure, angle);
  pen.restore();
}

export function ring(pen: Pen, radius: number, width: number): void {
  pen.lineWidth = width;
  pen.beginPath();
  pen.arc(0, 0, radius, 0, 2 * Math.PI);
  pen.stroke();
}

function characters(pen: Pen, { text }: Figure): void {
  const shown = text.trim();
  const shade = /^(.)\1?$/.test(shown) ? SHADES[shown.charAt(0)] : undefined;
  if (shade) faintly(pen, shade, () => pen.fillRect(-50, -50, 100, 100));
  else if (shown === '·' || shown === '.') faintly(pen, 0.4, () => disc(pen, 4));
  else write(pen, shown, 66);
}

/** A body between two tracks, with a nose that points ahead. */
function tank(pen: Pen, angle: number): void {
  pen.rotate(angle);
  pen.beginPath();
  pen.roundRect(-46, -30, 11, 70, 5);
  pen.roundRect(35, -30, 11, 70, 5);
  pen.roundRect(-31, -31, 62, 64, 12);
  pen.moveTo(-20, -30);
  pen.lineTo(0, -54);
  pen.lineTo(20, -30);
  pen.fill();
}

/** Behind the unit, which so stays visible. A kill has a red wave around it too. */
function burst(pen: Pen, flash: 'hit' | 'kill'): void {
  pen.save();
  if (flash === 'kill') {
    pen.fillStyle = pen.strokeStyle = colour('bad');
    faintly(pen, 0.25, () => disc(pen, 150));
    ring(pen, 150, 7);
    star(pen, 12, 100, 68);
  }
  pen.fillStyle = colour('spark');
  star(pen, 12, 76, 50);
  pen.restore();
}

function faintly(pen: Pen, alpha: number, draw: () => void): void {
  pen.globalAlpha = alpha;
  draw();
  pen.globalAlpha = 1;
}

function disc(pen: Pen, radius: number): void {
  pen.beginPath();
  pen.arc(0, 0, radius, 0, 2 * Math.PI);
  pen.fill();
}

function star(pen: Pen, points: number, outer: number, inner: number): void {
  pen.beginPath();
  for (let n = 0; n < 2 * points; n++) {
    const [radius, angle] = [n % 2 ? inner : outer, (Math.PI * n) / points];
    pen.lineTo(radius * Math.sin(angle), -radius * Math.cos(angle));
  }
  pen.fill();
}

function write(pen: Pen, text: string, size: number): void {
  if (!text) return;
  pen.font = `700 ${size}px ${colour('sans')}`;
  pen.textAlign = 'center';
  pen.fillText(text, 0, 0.36 * size, 1.3 * size);
}
