import type { Point } from '../../../worlds/scene.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rows extends Size {
  /** The top left corner of each block. */
  readonly corners: readonly Point[];
}

const GAP = 8;

/** Sets blocks as words are set: from left to right, and on a new row where `room` runs out. */
export function inRows(blocks: readonly Size[], room: number): Rows {
  let [x, y, width, height] = [GAP / 2, GAP / 2, 0, 0];
  const corners = blocks.map((block) => {
    if (x > GAP && x + block.width > room) [x, y] = [GAP / 2, height + GAP / 2];
    const corner = { x, y };
    x += block.width + GAP;
    width = Math.max(width, x - GAP / 2);
    height = Math.max(height, y + block.height + GAP / 2);
    return corner;
  });
  return { corners, width, height };
}
