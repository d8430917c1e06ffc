import type { Closer } from '../../../actors/journal.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import type { Note } from '../notes.js';
import type { HitRate } from './hit-rate.js';
import { ServerModel } from './server-model.js';
import { SessionChecker } from './session-checker.js';
import { Breach, type Vantage } from './vantage.js';
import { ReplyReader, type Reply } from './wire.js';

/** Judges a server by the connections that can be seen from one vantage. */
export class ServerChecker {
  private model: ServerModel;
  private readonly sessions = new Set<SessionChecker>();
  /** Those whose commands are not all dealt with. */
  private readonly busy = new Set<SessionChecker>();
  /** A server may tell the others of an action before it answers it. These wait for that answer. */
  private early: [SessionChecker, Reply][] = [];
  /** The bytes were misread, so nothing is judged until everybody has left. */
  private isLost = false;

  constructor(
    private readonly vantage: Vantage,
    private readonly hitRate: HitRate,
  ) {
    this.model = new ServerModel(vantage, hitRate);
  }

  noted(note: Note): void {
    this.model.noted(note);
  }

  blamed(peer: string): void {
    for (const session of this.sessions) if (session.peer === peer) session.limits.ruleNamed();
  }

  open({ host, peer, link, dialled }: Opening): ConnectionChecker {
    if (this.isLost && this.sessions.size === 0) this.startAfresh();
    const session = new SessionChecker(dialled ? host : peer, link, this.model, this.sessions);
    const reader = new ReplyReader();
    this.sessions.add(session);
    const commands = (bytes: Buffer): void =>
      this.judge(() => {
        session.commands(bytes);
        this.busy.add(session);
      });
    const replies = (bytes: Buffer): void => {
      for (const reply of reader.read(bytes)) this.judge(() => this.reply(session, reply));
    };
    const closed = (by: Closer): void => {
      this.busy.delete(session);
      this.judge(() => {
        this.release();
        session.closed(by === (dialled ? 'peer' : 'self'));
      });
      this.sessions.delete(session);
    };
    return dialled
      ? { sent: commands, read: replies, closed }
      : { read: commands, sent: replies, closed };
  }

  /** Time has moved on: is anything overdue? */
  checkTime(nowMs: number): void {
    const { vantage, model } = this;
    vantage.nowMs = nowMs;
    this.judge(() => {
      for (const session of this.sessions) session.checkTime();
      model.dues.checkTime();
      const { game } = model;
      if (game?.holder && vantage.end === 'server' && game.overtimeMs > vantage.slackMs) {
        throw new Breach('one-turn', game.holder, 'kept the turn beyond its time limit');
      }
      const first = game?.living[0];
      if (first && first.game.lobbyOvertimeMs > vantage.slackMs) {
        throw new Breach('one-turn', first, 'was not given the first turn when the wait was over');
      }
      const isAtRest = this.busy.size === 0 && model.dues.isEmpty && !game?.question;
      if (isAtRest && (vantage.isInOrder || vantage.isOverdue(vantage.doubtMs ?? nowMs)))
        vantage.doubtMs = undefined;
    });
  }

  private reply(session: SessionChecker, reply: Reply): void {
    if (this.vantage.isOurs) return session.reply(reply);
    const actor = [...this.busy].find(({ isActing }) => isActing);
    const isEarly = session.isIdle || this.early.some(([to]) => to === session);
    if (actor && actor !== session && session.player && isEarly)
      return void this.early.push([session, reply]);
    session.reply(reply);
    if (actor === session) this.release();
  }

  private release(): void {
    for (const [session, reply] of this.early.splice(0)) session.reply(reply);
  }

  private judge(step: () => void): void {
    if (this.isLost) return;
    try {
      step();
      // Our server sends all that comes of one command before it takes up the next.
      if (this.vantage.isOurs && !this.model.dues.isEmpty) return;
      for (const session of this.busy) {
        session.takeUp();
        if (session.isIdle) this.busy.delete(session);
      }
    } catch (error) {
      if (!(error instanceof Breach) || this.vantage.doubtMs === undefined) throw error;
      this.isLost = true;
    }
  }

  private startAfresh(): void {
    [this.isLost, this.early, this.vantage.doubtMs] = [false, [], undefined];
    this.model = new ServerModel(this.vantage, this.hitRate);
  }
}
