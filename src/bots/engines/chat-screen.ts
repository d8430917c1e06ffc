import type { Clock } from '../../actors/clock.js';
import { Transfers } from '../../worlds/engines/console/transfers.js';
import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Scene, Tone } from '../../worlds/scene.js';

/** What a person in a chat sees: the conversation, and the files that are under way. */
export class ChatScreen {
  readonly transfers: Transfers;
  private readonly view = new ChatView('user');

  constructor(clock: Clock) {
    this.transfers = new Transfers(clock);
  }

  post(note: Note): void {
    postNote(this.view, 'you', note);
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
