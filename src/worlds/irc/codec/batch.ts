import type { Entry } from '../../../actors/journal.js';
import type { Note } from '../notes.js';
import { lineLength, type Message } from './index.js';

/** Makes a reader of the journal see a batch as if its lines had been sent one by one. */
export function lineByLine(see: (entry: Entry<Message, Note>) => void): typeof see {
  return (entry) => {
    if (entry.type !== 'sent' || !('lines' in entry.message)) return see(entry);
    let rest = entry.bytes;
    for (const message of entry.message.lines) {
      const bytes = rest.subarray(0, lineLength(rest));
      rest = rest.subarray(bytes.length);
      see({ ...entry, message, bytes });
    }
  };
}
