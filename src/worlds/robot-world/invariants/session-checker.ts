import type { Closer } from '../../../actors/journal.js';
import type { ConnectionChecker, Opening } from '../../engines/invariants/connections.js';
import { Breach } from './breach.js';
import { Lines } from './lines.js';
import { occasionOf, type Occasion } from './occasions.js';
import { isReport, readReply, type Ok, type Reply } from './replies.js';
import {
  ERRORS,
  isQuestion,
  LONGEST_REQUEST_BYTES,
  NO_REQUEST,
  readRequest,
  type Request,
} from './requests.js';
import type { WorldChecker } from './world-checker.js';

/** Past these, any server may cut a client off. */
const FLOOD_LINES = 20_000;
const TRICKLE_MS = 120_000;
/** Where actions take time, so many requests may wait for their turn. */
const MAX_WAITING = 1000;

interface Waiting {
  readonly request: Request;
  readonly readMs: number;
}

/** The server's end of one connection: a reply for each line, and a close only with a reason. */
export class SessionChecker implements ConnectionChecker {
  private readonly input = new Lines();
  private readonly output = new Lines();
  private readonly waiting: Waiting[] = [];
  private linesRead = 0;
  private lineBegunMs = 0;
  private answeredMs = 0;
  private lastReply: Reply | undefined;
  /** When a line grew too long, or the client was turned away. */
  private doomedMs: number | undefined;

  constructor(
    private readonly opening: Opening,
    private readonly world: WorldChecker,
    /** It came when the server had all the connections that its settings allow. */
    private readonly isSurplus: boolean,
    private readonly saw: (what: Occasion) => void,
  ) {}

  read(bytes: Buffer, t: number): void {
    const { isBundled } = this.world.standard;
    if (this.input.heldBytes === 0) this.lineBegunMs = t;
    for (const line of this.input.take(bytes)) {
      if (line.length > LONGEST_REQUEST_BYTES) this.overflowed(t);
      if (!isBundled || this.doomedMs === undefined) this.owe(readRequest(line, isBundled), t);
      this.linesRead++;
      this.lineBegunMs = t;
    }
    if (this.input.heldBytes >= LONGEST_REQUEST_BYTES) this.overflowed(t);
  }

  sent(bytes: Buffer, t: number): void {
    const { link } = this.opening;
    for (const reply of this.output.take(bytes).map(readReply)) {
      if (isReport(reply) && this.isUnasked(reply)) {
        this.world.notified({ link, report: reply, atMs: t });
      } else {
        this.answered(reply, t);
      }
      this.lastReply = reply;
    }
  }

  closed(by: Closer, t: number): void {
    if (by === 'self') this.expectReasonToClose(t);
    this.world.waiting -= this.waiting.length;
    this.world.closed(this.opening.link, t);
  }

  expectNothingOverdue(nowMs: number): void {
    const { patienceMs, slackMs, isBundled, settings } = this.world.standard;
    const [first] = this.waiting;
    if (first && nowMs > this.dueMs(first) + patienceMs) throw this.unanswered(first.request);
    if (first && settings.actionTime > 0) return;
    const closeMs =
      this.doomedMs === undefined
        ? this.idleSinceMs() + settings.idleLimit
        : Math.max(this.doomedMs, this.answeredMs);
    if (isBundled && nowMs > closeMs + slackMs) {
      throw new Breach('right-close', `${this.opening.peer} was not dropped at ${closeMs} ms`);
    }
  }

  /** A request waits for those before it, and an action then for the next beat. */
  private dueMs({ request: { verb, faults }, readMs }: Waiting): number {
    const { actionTime } = this.world.standard.settings;
    if (actionTime === 0) return readMs;
    const turnMs = Math.max(readMs, this.answeredMs);
    const isAction = faults.length === 0 && verb !== 'launch' && !isQuestion(verb);
    return isAction ? (Math.floor(turnMs / actionTime) + 1) * actionTime : turnMs;
  }

  private expectOnTime(waiting: Waiting, t: number): void {
    const { isBundled, slackMs, settings } = this.world.standard;
    const dueMs = this.dueMs(waiting);
    this.answeredMs = t;
    const isOff = Math.abs(t - dueMs) > slackMs;
    if (!isBundled || settings.actionTime === 0 || !isOff) return;
    const detail = `a ${waiting.request.verb} of ${this.opening.peer} took place at ${t} ms, not ${dueMs}`;
    throw new Breach('action-time', detail);
  }

  private owe(request: Request, readMs: number): void {
    this.waiting.push({ request, readMs });
    this.world.waiting++;
  }

  private overflowed(t: number): void {
    if (this.doomedMs !== undefined) return;
    this.doomedMs = t;
    this.saw('a line is too long');
    if (this.world.standard.isBundled) this.owe(NO_REQUEST, t);
  }

  /** The bundled server names the victim of a hit. Another may send just what answers `state`. */
  private isUnasked({ data }: Ok): boolean {
    if (data.robot !== undefined) return true;
    if (this.world.standard.isBundled) return false;
    if (!isQuestion(this.waiting[0]?.request.verb)) return true;
    return this.world.owesNotice(this.opening.link) && (!data.objects || Boolean(data.position));
  }

  private answered(reply: Reply, t: number): void {
    const { world, opening } = this;
    const { message } = reply.data;
    const { isBundled } = world.standard;
    const isTurnedAway = !this.lastReply && this.linesRead === 0 && message === ERRORS.noSpace;
    if (isTurnedAway && (this.isSurplus || !isBundled)) {
      this.doomedMs = t;
      return this.saw('a client is turned away');
    }
    if (this.isSurplus && isBundled) {
      throw new Breach('right-close', `${opening.peer} was served, though the server was full`);
    }
    const first = this.waiting.shift();
    if (!first) {
      // Another server may refuse a long line before its end, or wait for that.
      if (this.doomedMs !== undefined && !isBundled) return;
      const text = message ?? reply.result;
      throw new Breach('one-reply', `${opening.peer} got "${text}" when no request was waiting`);
    }
    const { request } = first;
    this.expectOnTime(first, t);
    world.waiting--;
    world.answered(opening.link, request, reply, t);
    if (request.faults.length > 0) this.expectBlame('was refused');
    const occasion = occasionOf(reply);
    if (occasion) this.saw(occasion);
  }

  private expectReasonToClose(t: number): void {
    const { isBundled, slackMs, settings } = this.world.standard;
    const trickles = this.input.heldBytes > 0 && t - this.lineBegunMs > TRICKLE_MS;
    if (trickles || this.linesRead > FLOOD_LINES) return;
    const isDoomed = this.doomedMs !== undefined;
    const isIdle = t + slackMs >= this.idleSinceMs() + settings.idleLimit;
    const isPaced = settings.actionTime > 0;
    if (isPaced && this.waiting.length >= MAX_WAITING) return;
    const [first] = this.waiting;
    // An action counts as a sign of life once it takes place.
    const cameTooLate = first && isPaced && isIdle && t <= this.dueMs(first) + slackMs;
    if (first && !cameTooLate && (isBundled || !isDoomed)) throw this.unanswered(first.request);
    if (isDoomed) return;
    if (isIdle) {
      this.expectBlame('was dropped');
      return this.saw('an idle client is dropped');
    }
    // The spec leaves open what becomes of a connection whose robots are all dead.
    const teams = this.world.teamsOf(this.opening.link);
    const mayBeBereft = teams.length === 0 || teams.some((team) => team?.size === 0);
    if (mayBeBereft && !isBundled) return;
    throw new Breach('right-close', `${this.opening.peer} was dropped for no reason`);
  }

  private expectBlame(fate: string): void {
    const { world, opening } = this;
    if (world.standard.isBundled && world.blamed !== opening.peer) {
      throw new Breach('rule-named', `${opening.peer} ${fate}, and no rule was named for it`);
    }
    world.blamed = undefined;
  }

  private idleSinceMs(): number {
    const { link, t } = this.opening;
    const times = this.world.teamsOf(link).map((team) => team?.activeMs ?? t);
    return times.length > 0 ? Math.min(...times) : t;
  }

  private unanswered({ verb }: Request): Breach {
    return new Breach('one-reply', `a ${verb} of ${this.opening.peer} got no reply`);
  }
}
