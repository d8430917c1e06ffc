import type { Closer } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import type { Context } from './context.js';
import type { SessionChecker } from './session-checker.js';
import { RECHARGING, RECHARGING_MS, TERMINATOR, TIMEOUT_MS } from './spec.js';

const PAUSE = RECHARGING + TERMINATOR;

/** Judges a robot that is meant to be sound, at its own end of the connection. */
export class RobotChecker implements ConnectionChecker {
  private lastRead = '';
  /** The end of what it has sent. */
  private said = '';
  /** By then it has answered, or given up on the server. */
  private deadlineMs: number;
  private hasFouled = false;

  constructor(
    private readonly context: Context,
    private readonly session: SessionChecker,
  ) {
    this.deadlineMs = session.repliedMs + TIMEOUT_MS;
  }

  read(bytes: Buffer, t: number): void {
    this.stillOpen(t);
    this.lastRead = bytes.toString('latin1');
    this.session.serverSent(this.lastRead, t);
    this.goOn(t);
  }

  sent(bytes: Buffer, t: number): void {
    this.stillOpen(t);
    const text = bytes.toString('latin1');
    this.said = (this.said.endsWith(TERMINATOR) ? text : this.said + text).slice(-PAUSE.length);
    this.session.robotSent(text, t);
    this.goOn(t);
  }

  closed(by: Closer, t: number): void {
    this.stillOpen(t);
    if (by !== 'self' || this.session.isOver) return;
    if (t >= this.session.repliedMs + TIMEOUT_MS - this.context.slackMs)
      this.context.saw('a robot gives up on a silent server');
    else if (this.session.route.mayBeSpent)
      this.foul('safe-trip', 'was driven until it broke down');
    else if (this.lastRead)
      this.foul('safe-trip', `got the wrong idea from ${quoted(this.lastRead)}, and hung up`);
  }

  stillOpen(t: number): void {
    const lateMs = t - this.deadlineMs;
    if (lateMs > this.context.slackMs && !this.session.isOver)
      this.foul('time-out', `had neither answered nor hung up ${lateMs} ms after its time was up`);
  }

  private goOn(t: number): void {
    this.deadlineMs = t + (this.said === PAUSE ? RECHARGING_MS : TIMEOUT_MS);
    if (this.session.robotFault) this.foul('right-answer', this.session.robotFault);
  }

  private foul(invariant: string, detail: string): void {
    if (!this.hasFouled) this.context.violate(invariant, `${this.session.robot} ${detail}`);
    this.hasFouled = true;
  }
}
