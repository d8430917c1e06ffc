import type { Point } from '../../../../worlds/scene.js';
import type { Size } from '../../statechart/rows.js';

/** At its top left corner. */
export type Area = Point & Size;

/** The first place beside a unit that is on the canvas and covers nothing taken, if there is one. */
export function placeLabel(
  { width, height }: Size,
  unit: Area,
  taken: readonly Area[],
  canvas: Size,
): Area | undefined {
  const x = Math.max(0, Math.min(unit.x + (unit.width - width) / 2, canvas.width - width));
  const y = unit.y + (unit.height - height) / 2;
  return [
    { x, y: unit.y + unit.height },
    { x, y: unit.y - height },
    { x: unit.x + unit.width, y },
    { x: unit.x - width, y },
  ]
    .map((corner) => ({ ...corner, width, height }))
    .find((area) => isWithin(area, canvas) && !taken.some((other) => overlap(area, other)));
}

function isWithin({ x, y, width, height }: Area, canvas: Size): boolean {
  return x >= 0 && y >= 0 && x + width <= canvas.width && y + height <= canvas.height;
}

/** By more than a pixel, as a gliding unit stands between pixels. */
function overlap(a: Area, b: Area): boolean {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const down = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return across > 1 && down > 1;
}
