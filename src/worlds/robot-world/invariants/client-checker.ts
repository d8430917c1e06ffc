import { quoted } from '../../../actors/printable.js';
import type { Member, Violate } from '../../checker.js';
import type { ConnectionChecker } from '../../engines/invariants/connections.js';
import { breachIn } from './breach.js';
import { DistantChecker } from './distant-checker.js';
import { Lines } from './lines.js';
import { readReply, type Reply } from './replies.js';
import { ERRORS, readRequest } from './requests.js';

/** The bundled bot that breaks the protocol on purpose. */
const RUDE = 'vandal';
/** Those of which the manual promises that they look where they go. Each has one robot. */
const CAREFUL = ['hunter', 'sniper', 'miner', 'explorer', 'random'];

/** A client's end of one connection. */
export class ClientChecker implements ConnectionChecker {
  private readonly input = new Lines();
  private readonly output = new Lines();
  private distant: DistantChecker | undefined = new DistantChecker();
  private isBlind = true;
  private toldDeadMs = Infinity;

  constructor(
    private readonly member: Pick<Member, 'name' | 'bot'>,
    /** Whether the server's own end is in the journal, where it is judged better. */
    private readonly isServerSeen: () => boolean,
    private readonly violate: Violate,
  ) {}

  sent(bytes: Buffer, t: number): void {
    const { name, bot } = this.member;
    for (const line of this.output.take(bytes)) {
      const request = readRequest(line, false);
      this.distant?.asked(request);
      if (request.faults.length > 0 && bot !== RUDE) {
        this.violate('sound-request', `${name} sent ${quoted(line, 200)}`);
      }
      if (t > this.toldDeadMs) this.violate('careful-bot', `${name} went on after its death`);
    }
  }

  read(bytes: Buffer, t: number): void {
    const isCareful = CAREFUL.includes(this.member.bot ?? '');
    if (this.isServerSeen()) this.distant = undefined;
    if (!isCareful && !this.distant) return;
    for (const line of this.input.take(bytes)) {
      const breach = breachIn(() => {
        const reply = readReply(line);
        if (isCareful) this.expectCare(reply, t);
        this.distant?.told(reply);
      });
      if (!breach || !this.distant) continue;
      this.distant = undefined;
      this.violate(breach.invariant, breach.message);
    }
  }

  private expectCare(reply: Reply, t: number): void {
    const { message } = reply.data;
    const isOk = reply.result === 'OK';
    if (isOk && reply.data.visibility) this.isBlind = false;
    if (message === 'Fell' && !this.isBlind) {
      this.violate('careful-bot', `${this.member.name} drove into a pit`);
    }
    const isDead = isOk ? reply.state.status === 'DEAD' : message === ERRORS.noRobot;
    if (isDead) this.toldDeadMs = Math.min(this.toldDeadMs, t);
  }
}
