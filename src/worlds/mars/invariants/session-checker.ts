import type { Closer } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import { LogChecker } from './log-checker.js';
import { SessionModel, type DueReply } from './model.js';
import type { Saw } from './sometimes.js';
import { DEADLINE_MS, REPLIES, ReplyReader } from './spec.js';
import type { StoreChecker } from './store-checker.js';

export interface Strictness {
  /** How far a reply, a close or the 502 may be from its moment. */
  readonly slackMs: number;
  /** The satellite answers each read before the next, and shows its log. */
  readonly hasPromised: boolean;
}

/** Judges the satellite, at its own end of one connection. */
export class SessionChecker implements ConnectionChecker {
  readonly link: string;
  readonly log: LogChecker;
  private readonly model = new SessionModel();
  private readonly replies = new ReplyReader();
  private readonly deadlineMs: number;
  /** Since when the next reply, or the close after the last, has been due. */
  private dueMs: number;
  private hasSaidAll = false;
  private hasFouled = false;
  private lastByte: number | undefined;

  constructor(
    { link, peer, t }: Opening,
    private readonly strictness: Strictness,
    private readonly store: StoreChecker,
    private readonly violate: Violate,
    private readonly saw: Saw,
  ) {
    this.link = link;
    this.dueMs = t;
    this.deadlineMs = t + DEADLINE_MS;
    this.log = new LogChecker(peer, this.model, violate, saw);
    store.opened(this.model, violate);
  }

  read(bytes: Buffer, t: number): void {
    this.stillOpen(t);
    if (this.hasSaidAll) return;
    if (this.model.due.length === 0) this.dueMs = t;
    this.model.robotSent(bytes);
    if (this.lastByte === 0x0d && bytes[0] === 0x0a) this.saw('a CR LF is split between two reads');
    if (this.model.due.length > 1) this.saw('one read earns several replies');
    this.lastByte = bytes.at(-1);
  }

  sent(bytes: Buffer, t: number): void {
    for (const text of this.replies.take(bytes)) {
      if (text === REPLIES.timeout && !this.hasSaidAll) this.timedOut(t);
      else this.replied(text, t);
      this.dueMs = t;
    }
  }

  closed(by: Closer, t: number): void {
    if (by !== 'self') this.stillOpen(t);
    else if (this.replies.held) this.foul('right-reply', `got ${quoted(this.replies.held)}`);
    else if (this.hasSaidAll) this.checkPace(t);
    else if (this.store.mayRefuse(this.model)) this.saw('the satellite has no room');
    else this.foul('right-reply', 'was hung up on');
    this.store.closed(this.model);
  }

  /** The satellite has had its turn at all that came before this time. */
  stillOpen(t: number): void {
    const { hasPromised, slackMs } = this.strictness;
    if (hasPromised || t > this.dueMs + slackMs) this.checkNothingIsDue();
    if (hasPromised) this.log.settle();
    if (!this.hasSaidAll && t > this.deadlineMs + slackMs)
      this.foul('time-out', 'got no 502 after 45 s');
  }

  private checkPace(t: number): void {
    if (t > this.dueMs + this.strictness.slackMs) this.checkNothingIsDue();
  }

  private checkNothingIsDue(): void {
    const [due] = this.model.due;
    if (this.hasSaidAll) this.foul('right-reply', 'was still connected after its last reply');
    else if (due) this.foul('right-reply', `got no ${describe(due)}`);
  }

  private timedOut(t: number): void {
    this.stillOpen(t);
    if (t < this.deadlineMs - this.strictness.slackMs) this.foul('time-out', 'got 502 before 45 s');
    this.hasSaidAll = true;
    this.saw('the 45 seconds run out');
  }

  private replied(text: string, t: number): void {
    if (this.model.due.length > 0) this.checkPace(t);
    const due = this.hasSaidAll ? undefined : this.model.due.shift();
    if (!due || text !== REPLIES[due.reply])
      return this.foul('right-reply', `got ${quoted(text)} where the spec has ${describe(due)}`);
    const { reply, content } = due;
    this.hasSaidAll = reply === 'loginFailed' || reply === 'syntaxError';
    if (reply === 'loginFailed') this.saw('a login fails');
    if (reply === 'syntaxError') this.saw('a message breaks the syntax');
    if (reply === 'badChecksum') this.saw('a damaged photo is turned down');
    if (reply !== 'ok' || !content) return;
    this.store.accepted(this.model, content, this.violate);
    if (content.kind === 'info' && this.strictness.hasPromised) this.log.accepted(content.bytes);
  }

  private foul(invariant: string, detail: string): void {
    // After one foul the two sides no longer agree, so more would only be noise.
    if (!this.hasFouled) this.violate(invariant, detail);
    this.hasFouled = true;
  }
}

export function describe(due: DueReply | undefined): string {
  return due ? `${REPLIES[due.reply]} at byte ${due.atByte}` : 'nothing';
}
