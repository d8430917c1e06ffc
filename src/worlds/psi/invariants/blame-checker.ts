import type { Entry } from '../../../actors/journal.js';
import type { Violate } from '../../checker.js';
import { LOGOUT } from './spec.js';

/** A server that has promised says which rule a robot broke whenever it sends one away early. */
export class BlameChecker {
  /** The robot that has just been blamed. */
  private blamed: string | undefined;
  private lastSent: Extract<Entry, { type: 'sent' }> | undefined;

  constructor(private readonly violate: Violate) {}

  /** Takes the server's own entries. */
  see(entry: Entry): void {
    if (entry.type === 'sent') {
      this.lastSent = entry;
    } else if (entry.type === 'blame') {
      this.blamed = entry.rule ? entry.peer : undefined;
    } else if (entry.type === 'close') {
      if (entry.by === 'self') this.closed(entry.link, entry.peer);
      this.blamed = undefined;
    }
  }

  private closed(link: string, robot: string): void {
    const { lastSent, blamed } = this;
    const isHome = lastSent?.link === link && lastSent.bytes.includes(LOGOUT);
    if (isHome && blamed === robot) this.violate('true-blame', `${robot} got home, and was blamed`);
    if (!isHome && blamed !== robot)
      this.violate('true-blame', `${robot} was sent away, and no rule was named`);
  }
}
