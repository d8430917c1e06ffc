import { quoted } from '../../../actors/printable.js';
import { meshInvariants } from '../../engines/mesh/invariants/index.js';
import type { Note } from '../../engines/mesh/notes.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import type { Message } from '../codec/index.js';
import { spec } from './spec.js';

/** Anything shorter could turn up in a cipher text by chance. */
const MIN_TELLING_BYTES = 8;

/** Those of every mesh, and: the start of a text or file that is on its way is in no datagram. */
export function invariants(runInfo: RunInfo, violate: Violate): Checker<Message, Note> {
  const mesh = meshInvariants(spec, runInfo, violate);
  const secrets = new Map<string, Map<number, Buffer>>();
  return {
    ...mesh,
    see(entry) {
      mesh.see(entry);
      const own = secrets.get(entry.host);
      if (entry.type === 'start') {
        secrets.set(entry.host, new Map());
      } else if (entry.type === 'sent') {
        const leaked = [...(own?.values() ?? [])].find((head) => entry.bytes.includes(head));
        if (leaked) violate('no-plain-text', `${entry.host} sent ${quoted(leaked)} in the clear`);
      } else if (entry.type === 'note') {
        const { note } = entry;
        if (note.type === 'settled') own?.delete(note.serial);
        else if (note.type === 'posted' && note.head.length >= MIN_TELLING_BYTES)
          own?.set(note.serial, note.head);
      }
    },
  };
}
