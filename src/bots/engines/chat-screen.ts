import type { Clock } from '../../actors/clock.js';
import { splitText } from '../../worlds/engines/console/text.js';
import { Transfers } from '../../worlds/engines/console/transfers.js';
import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Scene, Tone } from '../../worlds/scene.js';

/** A line of a scene is cut short a little after this. */
const MAX_SHOWN_LENGTH = 900;

/** A text of any length, as lines that are each shown whole. */
export function shownLines(text: string): string[] {
  return text ? splitText(text, MAX_SHOWN_LENGTH, ({ length }) => length) : [text];
}

/** What a person in a chat sees: the conversation, and the files that are under way. */
export class ChatScreen {
  readonly transfers: Transfers;
  private readonly view = new ChatView('user');

  constructor(clock: Clock) {
    this.transfers = new Transfers(clock);
  }

  post(note: Note): void {
    if (note.type !== 'said' && note.type !== 'told') return postNote(this.view, 'you', note);
    for (const text of shownLines(note.text)) postNote(this.view, 'you', { ...note, text });
  }

  write(text: string, tone: Tone = 'accent'): void {
    this.view.write({ text, tone });
  }

  clear(): void {
    this.view.clear();
  }

  scene(title?: string): Scene {
    return [...this.view.scene(undefined, title), ...this.transfers.panels()];
  }
}
