import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import type { Settings } from '../settings.js';
import { consoleOf } from './console.js';
import { PARTS } from './link.js';
import { Node } from './node.js';

/** A node that takes every caller, shows its texts and stores its files. */
export function serverWith(parts: typeof PARTS): Program<Settings, Note> {
  return {
    start(host, config) {
      const node = new Node(host, config, { takesCallers: true, parts });
      host.subscribe(node.event$, (event) => {
        if (event.type === 'told' && !event.room) host.log(`${event.from}: ${event.text}`);
        else if (event.type === 'sent' && event.file) host.log(`${event.file} (acknowledged)`);
        else if (event.type === 'notice' || event.type === 'parted') host.log(event.text ?? '');
      });
      return consoleOf(host, config, node);
    },
  };
}

export const server = serverWith(PARTS);
