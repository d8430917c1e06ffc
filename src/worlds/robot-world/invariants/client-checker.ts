import type { Verdict } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Member, Violate } from '../../checker.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import type { Settings } from '../settings/index.js';
import { breachIn } from './breach.js';
import { DistantChecker } from './distant-checker.js';
import { FighterChecker } from './fighter-checker.js';
import { Lines } from './lines.js';
import { readReply, type Reply } from './replies.js';
import { ERRORS, readRequest } from './requests.js';

/** The bundled bot that breaks the protocol on purpose. */
const RUDE = 'vandal';
/** Those of which the manual promises that they look where they go. Each has one robot. */
const CAREFUL = ['hunter', 'sniper', 'miner', 'explorer', 'random', 'champion'];

/** What is known of the server, as the run goes on. */
export interface ServerStatus {
  /** Its own end is in the journal, where it is judged better. */
  isSeen: boolean;
  /** It is the bundled one, in virtual time, and has broken nothing: each reply has one meaning. */
  isExact: boolean;
}

/** A client's end of one connection. */
export class ClientChecker implements ConnectionChecker {
  private readonly input = new Lines();
  private readonly output = new Lines();
  private distant: DistantChecker | undefined = new DistantChecker();
  private isBlind = true;
  private toldDeadMs = Infinity;
  private fighter: FighterChecker | undefined;

  constructor(
    private readonly name: string,
    private readonly member: Member<Settings> | undefined,
    private readonly server: ServerStatus,
    private readonly violate: Violate,
  ) {
    if (member && this.isCareful) this.fighter = new FighterChecker(member);
  }

  private get isCareful(): boolean {
    return CAREFUL.includes(this.member?.bot ?? '');
  }

  sent(bytes: Buffer, t: number): void {
    const { name, member } = this;
    for (const line of this.output.take(bytes)) {
      const request = readRequest(line, false);
      this.distant?.asked(request);
      this.judgeFighter((fighter) => fighter.asked(request, t));
      if (request.faults.length > 0 && member?.bot !== RUDE) {
        this.violate('sound-request', `${name} sent ${quoted(line, 200)}`);
      }
      if (t > this.toldDeadMs) this.violate('careful-bot', `${name} went on after its death`);
    }
  }

  read(bytes: Buffer, t: number): void {
    const { isCareful } = this;
    if (this.server.isSeen) this.distant = undefined;
    if (!isCareful && !this.distant) return;
    for (const line of this.input.take(bytes)) {
      const breach = breachIn(() => {
        const reply = readReply(line);
        if (isCareful) this.expectCare(reply, t);
        this.judgeFighter((fighter) => fighter.told(reply, t));
        this.distant?.told(reply);
      });
      if (!breach || !this.distant) continue;
      this.distant = undefined;
      this.violate(breach.invariant, breach.message);
    }
  }

  closed(_by: unknown, t: number): void {
    this.expectHeadway(t);
  }

  expectHeadway(nowMs: number): void {
    this.judgeFighter((fighter) => fighter.expectHeadway(nowMs));
  }

  finished(verdict: Verdict): void {
    this.judgeFighter((fighter) => fighter.finished(verdict));
  }

  private judgeFighter(step: (fighter: FighterChecker) => void): void {
    if (!this.server.isExact) this.fighter = undefined;
    const { fighter } = this;
    const breach = fighter && breachIn(() => step(fighter));
    if (!breach) return;
    this.fighter = undefined;
    this.violate(breach.invariant, breach.message);
  }

  private expectCare(reply: Reply, t: number): void {
    const { message } = reply.data;
    const isOk = reply.result === 'OK';
    if (isOk && reply.data.visibility) this.isBlind = false;
    if (message === 'Fell' && !this.isBlind) {
      this.violate('careful-bot', `${this.name} drove into a pit`);
    }
    const isDead = isOk ? reply.state.status === 'DEAD' : message === ERRORS.noRobot;
    if (isDead) this.toldDeadMs = Math.min(this.toldDeadMs, t);
  }
}
