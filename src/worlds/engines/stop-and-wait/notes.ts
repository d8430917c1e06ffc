import type { ChatEvent } from '../rooms/notes.js';
import type { ChatView } from '../rooms/view/chat-view.js';

/** What one end tells its user. `peer` and `peers` are the hosts at the other end of a link. */
export type Note =
  | (ChatEvent & { readonly peer?: string; readonly peers?: readonly string[] })
  /** The oldest thing said to the peer in that room, and not yet confirmed, was acknowledged. */
  | { readonly type: 'confirmed'; readonly peer: string; readonly room?: string }
  /** Which choices of its world's page the program keeps. The first release did not say. */
  | { readonly type: 'revision'; readonly number: number; readonly peer?: undefined }
  /** The link ended, and what was not confirmed may never arrive. */
  | {
      readonly type: 'parted';
      readonly peer: string;
      readonly lost: boolean;
      readonly text?: string;
    };

export function postNote(view: ChatView, who: string, note: Note): void {
  if (note.type === 'confirmed' || note.type === 'revision') return;
  if (note.type !== 'parted') return view.post(who, note);
  if (note.text) view.post(who, { type: 'notice', text: note.text });
}
