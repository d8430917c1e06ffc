import type { Verdict } from '../../../actors/journal.js';
import type { Member } from '../../checker.js';
import type { Settings } from '../settings/index.js';
import { Breach } from './breach.js';
import { isReport, wholeState, type Ok, type Reply, type Sighting, type State } from './replies.js';
import { ERRORS, type Order, type Request } from './requests.js';
import { courseOf, isJob, rangeOfGun } from './robot.js';

/** A pause is at most this many times `think`. */
const LONGEST_PAUSE = 1.25;

/** A robot is `lost` if it is gone before its first look, with no word of its death. */
type Ending = 'dead' | 'lost' | 'refused';

interface View {
  readonly state: State;
  readonly objects: readonly Sighting[];
}

/**
 * Holds a bundled fighter to what the manual says of it, and so shows that it understood each reply:
 * it acts by its last look, never sits idle, and says truly how it ended.
 */
export class FighterChecker {
  private readonly waiting: string[] = [];
  private launch: Ok | undefined;
  /** The answer to its last request, if that was a look. */
  private view: View | undefined;
  private hasLooked = false;
  private hasActed = false;
  private ending: Ending | undefined;
  /** When it must have sent its next request, or left. */
  private dueMs = Infinity;

  constructor(private readonly member: Member<Settings>) {}

  asked({ verb, command }: Request, t: number): void {
    this.expectHeadway(t);
    if (command && command.verb !== 'launch' && verb !== 'look') {
      const fault = this.view ? this.faultOf(command, this.view) : 'without a look';
      if (fault) throw new Breach('careful-bot', `${this.member.name} sent ${verb} ${fault}`);
    }
    this.waiting.push(verb);
    this.view = undefined;
    if (!this.ending) this.dueMs = Infinity;
  }

  told(reply: Reply, t: number): void {
    const isNotice = isReport(reply) && reply.data.robot !== undefined;
    const verb = isNotice ? undefined : this.waiting.shift();
    this.ending ??= endingBy(reply, this.hasLooked);
    if (reply.result === 'OK' && verb === 'launch') this.launch = reply;
    if (reply.result === 'OK' && verb === 'look') {
      this.hasLooked = true;
      const state = wholeState(reply.state);
      this.view = state && { state, objects: reply.data.objects ?? [] };
    }
    this.hasActed ||= reply.result === 'OK' && reply.data.message !== undefined;
    if (this.ending) this.dueMs = Math.min(this.dueMs, t);
    else if (verb && this.waiting.length === 0) this.dueMs = t + this.pauseAfter(verb);
  }

  expectHeadway(nowMs: number): void {
    if (nowMs <= this.dueMs + 1) return;
    throw new Breach('makes-headway', `${this.member.name} sat idle from ${this.dueMs} ms on`);
  }

  finished({ ok, text }: Verdict): void {
    const words = { dead: '', lost: ERRORS.noRobot, refused: ERRORS.noSpace };
    const isStopped = !this.ending && text.startsWith('was stopped');
    const isSuccess = isStopped ? this.hasActed : this.ending === 'dead';
    if (ok === isSuccess && text.includes(words[this.ending ?? 'dead'])) return;
    const detail = `${this.member.name} says that it ${text}, which its traffic does not show`;
    throw new Breach('careful-bot', detail);
  }

  private pauseAfter(verb: string): number {
    if (verb === 'launch') return 0;
    if (isJob(verb)) return 1000 * (this.launch?.data[verb] ?? 0);
    return LONGEST_PAUSE * this.member.settings.think;
  }

  private faultOf(order: Order, { state, objects }: View): string | undefined {
    const { shields = 0, shots = 0 } = this.launch?.state ?? {};
    const isWithin = (direction: string, steps: number, ...types: string[]): boolean =>
      objects.some(
        (seen) =>
          seen.direction === direction && seen.distance <= steps && types.includes(seen.type),
      );
    if (state.status !== 'NORMAL') return 'while it was busy';
    if (order.verb === 'reload' && state.shots === shots) return 'with a full gun';
    if (order.verb === 'repair' && state.shields === shields) return 'with whole shields';
    if ('steps' in order && isWithin(courseOf(state, order), order.steps, 'OBSTACLE', 'ROBOT')) {
      return 'into what it had seen';
    }
    if (this.member.bot === 'random') return undefined;
    const hasShot = state.shots > 0 && isWithin(state.direction, rangeOfGun(shots), 'ROBOT');
    if (order.verb === 'fire') return hasShot ? undefined : 'with no shot at a robot';
    // One without shields may run instead, as may the champion from a fight that it would lose.
    const mayRun = state.shields === 0 || this.member.bot === 'champion';
    return hasShot && !mayRun ? 'when it had a shot at a robot' : undefined;
  }
}

function endingBy(reply: Reply, hasLooked: boolean): Ending | undefined {
  if (reply.result === 'OK') return reply.state.status === 'DEAD' ? 'dead' : undefined;
  if (reply.data.message === ERRORS.noRobot) return hasLooked ? 'dead' : 'lost';
  return reply.data.message === ERRORS.noSpace ? 'refused' : undefined;
}
