import { quoted } from '../../../actors/printable.js';
import { Breach, type Vantage } from './vantage.js';

/** The invariant that a message breaks when it comes without cause, or does not come. */
const GOVERNED_BY = new Map([
  ['GOAL', 'goal-first'],
  ['STARTTURN', 'one-turn'],
  ['ENDTURN', 'one-turn'],
  ['TREASUREMOD', 'gold-conserved'],
  ['HITMOD', 'fair-combat'],
  ['WIN', 'right-ending'],
  ['LOSE', 'right-ending'],
  ['CHANGE', 'change-told'],
  ['RENDERHINT', 'true-view'],
]);

export function invariantOf(text: string): string {
  return GOVERNED_BY.get(text.split(' ', 1).join()) ?? 'one-response';
}

type Receiver = { readonly peer: string };

/** The informational messages that the server owes. Their order is its own affair. */
export class Dues {
  private owed: { to: Receiver; text: string; sinceMs: number }[] = [];

  constructor(private readonly vantage: Vantage) {}

  get isEmpty(): boolean {
    return this.owed.length === 0;
  }

  owe(to: Receiver, ...texts: string[]): void {
    for (const text of texts) this.owed.push({ to, text, sinceMs: this.vantage.nowMs });
  }

  /** Says whether the message was owed. */
  pay(to: Receiver, text: string): boolean {
    const index = this.owed.findIndex((due) => due.to === to && due.text === text);
    if (index >= 0) this.owed.splice(index, 1);
    return index >= 0;
  }

  forgive(to: Receiver, text?: string): void {
    this.owed = this.owed.filter((due) => due.to !== to || (text ?? due.text) !== due.text);
  }

  checkTime(): void {
    const due = this.owed[0];
    if (!due || !this.vantage.isOverdue(due.sinceMs)) return;
    throw new Breach(invariantOf(due.text), due.to, `was not sent ${quoted(due.text)}`);
  }
}
