import type { Picture } from '../../worlds/scene.js';
import { run, type Line, type TextRun, type Size } from '../line.js';

const SHADES = ' ░▒▓█';
const MAX_ZOOM = 4;

/** Two pixels a character: the upper half block in one colour, on a background of the other. */
export function drawPicture({ width, height, rgb }: Picture, size: Size, colour: boolean): Line[] {
  const scale = Math.max(
    1 / MAX_ZOOM,
    width / Math.max(1, size.width),
    height / Math.max(1, 2 * size.height),
  );
  const pixel = (column: number, row: number): Uint8Array => {
    const at =
      3 * (Math.min(height - 1, Math.floor(row * scale)) * width + Math.floor(column * scale));
    return rgb.subarray(at, at + 3);
  };
  const character = (column: number, row: number): TextRun => {
    const [upper, lower] = [pixel(column, 2 * row), pixel(column, 2 * row + 1)];
    if (upper.length < 3) return run('·', 'dim');
    if (!colour) return run(SHADES.charAt((upper.reduce((a, b) => a + b) * SHADES.length) / 766));
    const background = lower.length < 3 ? '' : `;48;2;${lower.join(';')}`;
    return { ...run('▀'), colours: `38;2;${upper.join(';')}${background}` };
  };
  return Array.from({ length: Math.ceil(height / scale / 2 - 1e-9) }, (_, row) =>
    Array.from({ length: Math.floor(width / scale + 1e-9) }, (_, column) => character(column, row)),
  );
}
