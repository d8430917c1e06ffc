import type { Tagged } from '../../../actors/journal.js';
import type { Reporter } from '../../world.js';
import { chatReporter } from '../rooms/view/index.js';
import { postNote, type Note } from './notes.js';

/** Follows hosts that chat in pairs. What is lost is a link, not a user. */
export function linkReporter(): Reporter<Tagged, Note> {
  const chat = chatReporter<Tagged, Note>((entry, view) => {
    if (entry.type !== 'note') return;
    postNote(view, entry.host, entry.note);
    if (entry.note.type === 'parted' && entry.note.lost) view.counts.lost++;
  });
  return withAchieved(chat);
}

/** A run has achieved something once a message has been shown. */
export function withAchieved<M extends Tagged>(chat: Reporter<M, Note>): Reporter<M, Note> {
  return { ...chat, achieved: () => chat.outcome()['delivered'] !== 0 };
}
