import { combat } from './combat.js';
import { framing, joining, leaving } from './connections.js';
import { endings, items } from './items.js';
import { randomChecks } from './random.js';
import { turns } from './turns.js';
import { views } from './views.js';

/** Those that use up the map, or that wedge many servers for good, come last. */
export const checks = [
  ...joining,
  ...turns,
  ...randomChecks,
  ...views,
  ...framing,
  ...items,
  ...combat,
  ...leaving,
  ...endings,
];
