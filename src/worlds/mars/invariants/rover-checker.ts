import type { Closer } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import { SessionModel } from './model.js';
import { describe } from './session-checker.js';
import { DEADLINE_MS, REPLIES, ReplyReader, type Reply } from './spec.js';

/** Judges a robot, and what it hears, at its own end. The network may have delayed any reply. */
export class RoverChecker implements ConnectionChecker {
  private readonly model = new SessionModel();
  private readonly replies = new ReplyReader();
  private hasHeardAll = false;
  private hasFouled = false;

  /** `mayEarn` are the replies that it is meant to earn, if it is not an intruder. */
  constructor(
    private readonly mayEarn: readonly Reply[] | undefined,
    private readonly openedMs: number,
    private readonly violate: Violate,
  ) {}

  sent(bytes: Buffer): void {
    const { model, mayEarn } = this;
    const earned = model.due.length;
    model.robotSent(bytes);
    const error = mayEarn && model.due.slice(earned).find(({ reply }) => !mayEarn.includes(reply));
    if (error) this.foul('right-message', `earned ${describe(error)}`);
  }

  read(bytes: Buffer): void {
    for (const text of this.replies.take(bytes)) {
      const due = this.hasHeardAll ? undefined : this.model.due.shift();
      const isRight = text === REPLIES.timeout || (due && text === REPLIES[due.reply]);
      if (this.hasHeardAll || !isRight)
        this.foul('earned-reply', `got ${quoted(text)} where the spec has ${describe(due)}`);
      this.hasHeardAll = text.startsWith('5');
    }
  }

  closed(by: Closer, t: number): void {
    if (by !== 'self' || !this.mayEarn || this.hasHeardAll || t >= this.openedMs + DEADLINE_MS)
      return;
    if (this.model.isInMessage) this.foul('right-message', 'hung up in the middle of a message');
  }

  private foul(invariant: string, detail: string): void {
    if (!this.hasFouled) this.violate(invariant, detail);
    this.hasFouled = true;
  }
}
