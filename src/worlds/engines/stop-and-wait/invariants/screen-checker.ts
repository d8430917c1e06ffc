import { quoted } from '../../../../actors/printable.js';
import type { Violate } from '../../../checker.js';
import { remember } from '../../recent.js';
import type { ChatMessage } from '../../rooms/notes.js';

const MAX_REMEMBERED = 64;

const show = ({ from, room, text }: ChatMessage): string =>
  `${quoted(text, 60)} from ${from}${room === undefined ? '' : ` in ${room}`}`;
const like = (a: ChatMessage) => (b: ChatMessage) =>
  a.from === b.from && a.room === b.room && a.text === b.text;

/** Holds what a host's notes say that its user was shown to what its bytes say that it took. */
export class ScreenChecker {
  private readonly due: ChatMessage[] = [];
  private readonly told: ChatMessage[] = [];
  private readonly earlier: ChatMessage[] = [];

  constructor(private readonly violate: Violate) {}

  expect(message: ChatMessage): void {
    this.due.push(message);
  }

  tell(message: ChatMessage): void {
    this.told.push(message);
  }

  /** A message may be shown before or after its ACK, so the two are compared between datagrams. */
  compare(): void {
    for (const message of this.told.splice(0)) {
      const due = this.due.shift();
      const shown = `showed ${show(message)}`;
      if (due && like(due)(message)) remember(this.earlier, message, MAX_REMEMBERED);
      else if (this.earlier.some(like(message))) this.violate('once', `${shown} again`);
      else if (due) this.violate('intact', `${shown} for ${show(due)}`);
      else this.violate('nobody-else', `${shown}, which it had not taken`);
    }
    for (const due of this.due.splice(0)) this.violate('delivered', `never showed ${show(due)}`);
  }
}
