import type { Entry } from '../../actors/journal.js';
import { lineLength } from './codec.js';
import type { Line } from './line.js';
import type { Message, Note } from './notes.js';

/** Several lines that a server sends in one write. */
export interface Bundle {
  readonly type: 'bundle';
  readonly lines: readonly Line[];
}

/** Makes a reader of the journal see a bundle as if its lines had been sent one by one. */
export function unbundling(see: (entry: Entry<Message, Note>) => void): typeof see {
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
