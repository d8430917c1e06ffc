import { count, merge } from 'rxjs';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { textJob } from '../rules.js';
import type { Settings } from '../settings.js';
import { PARTS } from './link.js';
import { openNode } from './node.js';

export const MAX_LINKS = 1000;

/** A node that takes every caller, shows its texts and stores its files. */
export function serverWith(parts: typeof PARTS): Program<Settings, Note> {
  return {
    start(host, config) {
      const { links, event$ } = openNode(host, config, { maxLinks: MAX_LINKS, parts });
      host.subscribe(event$, (event) => {
        if (event.type === 'connected') host.log(`connected to ${event.peer}`);
        if (event.type === 'told' && !event.room) host.log(`${event.from}: ${event.text}`);
        if (event.type === 'parted' && event.text) host.log(event.text);
      });
      return {
        command(line) {
          const open = [...links.values()].filter(({ isConnected }) => isConnected);
          if (open.length === 0) return 'nobody is connected';
          return open.map((link) => link.add(textJob(line))).find(Boolean);
        },
        shutDown() {
          const end$ = merge(...[...links.values()].map(({ connection }) => connection.ended$));
          host.subscribe(end$.pipe(count()), () => host.finish({ ok: true, text: 'stopped' }));
          for (const link of links.values()) link.order$.next({ type: 'disconnect' });
        },
      };
    },
  };
}

export const server = serverWith(PARTS);
