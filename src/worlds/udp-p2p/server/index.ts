import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import type { Settings } from '../settings.js';
import { connection } from './connection.js';
import type { Operator } from './link.js';
import { openNode } from './node.js';

export const MAX_LINKS = 1000;

/** A node that takes every caller, shows its texts and stores its files. */
export function serverWith(machine: typeof connection): Program<Settings, Note> {
  return {
    start(host, config) {
      let stopping = false;
      const stopIfAlone = (): void => {
        if (stopping && links.size === 0) host.finish({ ok: true, text: 'stopped' });
      };
      const operator: Operator = {
        connected: ({ peer }) => host.log(`connected to ${peer}`),
        noted(note) {
          if (note.type === 'told' && !note.room) host.log(`${note.from}: ${note.text}`);
          if (note.type === 'parted' && note.text) host.log(note.text);
        },
        ended: stopIfAlone,
      };
      const links = openNode(host, config, { operator, maxLinks: MAX_LINKS, machine });
      return {
        command(line) {
          const open = [...links.values()].flatMap(({ transfers }) => transfers ?? []);
          if (open.length === 0) return 'nobody is connected';
          return open.map((transfers) => transfers.say(line)).find(Boolean);
        },
        shutDown() {
          stopping = true;
          for (const link of links.values()) link.disconnect();
          stopIfAlone();
        },
      };
    },
  };
}

export const server = serverWith(connection);
