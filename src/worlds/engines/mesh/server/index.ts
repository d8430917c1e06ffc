import type { Program } from '../../../world.js';
import type { Note } from '../notes.js';
import type { MeshSettings } from '../settings.js';
import { consoleOf } from './console.js';
import { startNode, type Open } from './node.js';

/** A node that relays, and obeys its console. */
export function serverOn<S extends MeshSettings>(open: Open<S>): Program<S, Note> {
  return { start: (host, config) => consoleOf(host, config, startNode(open, host, config)) };
}
