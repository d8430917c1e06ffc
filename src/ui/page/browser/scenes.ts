import type { Panel, Scene } from '../../../worlds/scene.js';
import type { Piece, RunData } from '../data.js';
import { applied } from '../delta.js';
import { lastAt, timeOf } from './search.js';

/** A run's frames, put together again. */
export class Scenes {
  private readonly frames: (readonly Piece[])[] = [];

  constructor(private readonly data: RunData) {
    for (const { delta } of data.frames) this.frames.push(applied(this.frames.at(-1) ?? [], delta));
  }

  frameAt(atMs: number): number {
    return Math.max(0, lastAt(this.data.frames, atMs, timeOf));
  }

  sceneOf(frame: number, member: string | undefined): Scene {
    const view = this.data.views.indexOf(member ?? '') + 1;
    const pieces = split(this.frames[frame] ?? [], 'view')[view] ?? [];
    return split(pieces, 'panel').flatMap(panelOf);
  }
}

/** Into lists that each begin with a piece of this kind. */
function split(pieces: readonly Piece[], kind: 'view' | 'panel'): Piece[][] {
  const lists: Piece[][] = [];
  for (const piece of pieces) {
    if (kind in piece) lists.push([]);
    lists.at(-1)?.push(piece);
  }
  return lists;
}

function panelOf([head, ...items]: readonly Piece[]): Panel | [] {
  if (!head || !('panel' in head)) return [];
  const { panel } = head;
  switch (panel.kind) {
    case 'grid':
      return { ...panel, cells: items.flatMap((item) => ('cell' in item ? item.cell : [])) };
    case 'graph':
      return {
        ...panel,
        nodes: items.flatMap((item) => ('node' in item ? item.node : [])),
        edges: items.flatMap((item) => ('edge' in item ? item.edge : [])),
      };
    case 'bars':
      return { ...panel, bars: items.flatMap((item) => ('bar' in item ? item.bar : [])) };
    case 'table':
      return { ...panel, rows: items.flatMap((item) => ('row' in item ? [item.row] : [])) };
    case 'conversation':
      return { ...panel, lines: items.flatMap((item) => ('said' in item ? item.said : [])) };
    case 'text':
      return { ...panel, lines: items.flatMap((item) => ('line' in item ? [item.line] : [])) };
    case 'picture': {
      const rows = items.map((item) => ('pixels' in item ? atob(item.pixels) : ''));
      return { ...panel, rgb: bytesOf(rows.join('')) };
    }
  }
}

export function bytesOf(latin1: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(latin1.length).map((_, n) => latin1.charCodeAt(n));
}
