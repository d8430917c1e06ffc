import type { State } from './codec/messages.js';
import type { Layout } from './settings/terrain.js';

/** What the server does that no message shows. */
export type Note =
  | { readonly type: 'layout'; readonly layout: Layout }
  /** A repair, a reload or the setting of a mine is over. */
  | { readonly type: 'finished'; readonly robot: string; readonly state: State }
  | { readonly type: 'purged'; readonly robot: string };
