import type { Point } from '../scene.js';

/** What the server never says on the wire: the map, and where each player starts. */
export type Note =
  | { type: 'game'; goal: number; rows: readonly string[] }
  | { type: 'joined'; link: string; peer: string; at: Point };
