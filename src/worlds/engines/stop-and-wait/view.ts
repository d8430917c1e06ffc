import type { Tagged } from '../../../actors/journal.js';
import type { Reporter } from '../../world.js';
import { chatReporter } from '../rooms/view/index.js';
import { postNote, type Note } from './notes.js';

/** Follows hosts that chat in pairs. What is lost is a link, not a user. */
export function linkReporter(): Reporter<Tagged, Note> {
  return chatReporter<Tagged, Note>((entry, view) => {
    if (entry.type !== 'note') return;
    postNote(view, entry.host, entry.note);
    if (entry.note.type === 'parted' && entry.note.lost) view.counts.lost++;
  });
}
