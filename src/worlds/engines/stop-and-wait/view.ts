import type { Tagged } from '../../../actors/journal.js';
import type { Tone } from '../../scene.js';
import type { Reporter } from '../../world.js';
import { chatReporter } from '../rooms/view/index.js';
import { postNote, type Note } from './notes.js';

/** Follows hosts that chat in pairs. What is lost is a link, not a user. */
export function linkReporter(): Reporter<Tagged, Note> {
  const chat = chatReporter<Tagged, Note>((entry, view) => {
    if (entry.type !== 'note') return;
    postNote(view, entry.host, entry.note);
    const { host: member, note } = entry;
    const tell = (kind: string, what: string, tone: Tone): void =>
      view.notables.routine(kind, { text: `${member}: ${what}`, tone, member });
    if (note.type === 'notice') tell('notices', note.text, 'info');
    if (note.type !== 'parted') return;
    if (note.lost) view.counts.lost++;
    const text = note.text ?? `parted from ${note.peer}`;
    tell(note.lost ? 'lost links' : 'partings', text, note.lost ? 'bad' : 'dim');
  });
  return withAchieved(chat);
}

/** A run has achieved something once a message has been shown. */
export function withAchieved<M extends Tagged>(chat: Reporter<M, Note>): Reporter<M, Note> {
  return { ...chat, achieved: () => chat.outcome()['delivered'] !== 0 };
}
