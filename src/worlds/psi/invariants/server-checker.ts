import type { Closer } from '../../../actors/journal.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import type { Context } from './context.js';
import type { SessionChecker } from './session-checker.js';

/** Judges the server at its own end of one connection. */
export class ServerChecker implements ConnectionChecker {
  constructor(
    private readonly context: Context,
    private readonly session: SessionChecker,
    /** From then on the server may end the trip. */
    private readonly limitMs: number,
  ) {}

  read(bytes: Buffer, t: number): void {
    this.session.robotSent(bytes.toString('latin1'), t);
  }

  sent(bytes: Buffer, t: number): void {
    this.session.serverSent(bytes.toString('latin1'), t);
  }

  closed(by: Closer, t: number): void {
    if (by === 'self' && t < this.limitMs - this.context.slackMs)
      return this.session.serverClosed(t);
    if (by === 'self') this.context.saw('a trip runs into the tripLimit');
    this.stillOpen(t);
  }

  stillOpen(t: number): void {
    this.session.stillOpen(t);
  }
}
