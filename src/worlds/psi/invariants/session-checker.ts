import { quoted } from '../../../actors/printable.js';
import type { Context } from './context.js';
import { distance, type Vector } from './grid.js';
import { commandsOf } from './pilot-model.js';
import { RouteModel } from './route-model.js';
import * as spec from './spec.js';

type Phase = 'name' | 'key' | 'confirmation' | 'position' | 'secret';

/** How soon after its last message a server closes. The spec says "immediately". */
const CLOSE_MS = 100;

/** Commands that a server may have sent ahead of the robot's answers. */
const MAX_AHEAD = 100;

const NOTHING: readonly string[] = [];

/** Follows the raw bytes of one connection, and knows what the spec calls for from the server next. */
export class SessionChecker {
  /** What the robot did against the spec, if anything. */
  robotFault: string | undefined;
  /** When the server last finished a message. */
  repliedMs: number;
  readonly route = new RouteModel();
  private phase: Phase | 'over' = 'name';
  private recharging = false;
  private hash = 0;
  private clientCode: number | undefined;
  private fromRobot = '';
  private fromServer = '';
  /** The texts that would do for the message that the server owes. */
  private due = NOTHING;
  private command = '';
  /** Commands that wait for the answer to the one before them. */
  private ahead = NOTHING;
  private deadlineMs: number;
  private readonly limitMs: number;

  constructor(
    private readonly context: Context,
    readonly robot: string,
    openedMs: number,
  ) {
    this.repliedMs = openedMs;
    this.deadlineMs = openedMs + spec.TIMEOUT_MS;
    this.limitMs = openedMs + (context.promised?.tripLimit ?? Infinity);
  }

  /** The server has said its last word, or one that it should not have. */
  get isOver(): boolean {
    return this.phase === 'over';
  }

  robotSent(bytes: string, t: number): void {
    this.stillOpen(t);
    if (this.isOver) return;
    if (this.fromRobot.endsWith('\x07') && bytes.startsWith('\b'))
      this.context.saw('a terminator is split between two reads');
    this.fromRobot += bytes;
    this.advance(t);
    if (this.due.length > 0 && this.fromRobot)
      this.context.saw('a robot answers before it is asked');
  }

  serverSent(bytes: string, t: number): void {
    this.fromServer += bytes;
    for (let end; (end = this.fromServer.indexOf(spec.TERMINATOR)) >= 0;) {
      const text = this.fromServer.slice(0, end);
      this.fromServer = this.fromServer.slice(end + spec.TERMINATOR.length);
      if (this.isAhead(text)) this.ahead = [...this.ahead, text];
      else this.takeReply(text, t);
      this.repliedMs = t;
      this.advance(t);
    }
  }

  serverClosed(t: number): void {
    const { slackMs } = this.context;
    const { due } = this;
    if (this.fromServer) {
      this.foul('right-reply', `got ${quoted(this.fromServer)} with no terminator`);
    } else if (due.length > 0) {
      const got = this.ahead[0] ? quoted(this.ahead[0]) : 'a close';
      this.foul('right-reply', `got ${got} where ${describe(due)} was due`);
    } else if (!this.isOver && t < this.deadlineMs - slackMs) {
      this.foul('time-out', `was dropped ${this.deadlineMs - t} ms before its time was up`);
    } else {
      this.stillOpen(t);
      if (this.isOver) return;
      this.context.saw(
        this.recharging ? 'a robot is dropped while it recharges' : 'a silent robot is dropped',
      );
    }
  }

  /** The server had not closed the connection by this time. */
  stillOpen(t: number): void {
    const lateMs = t - Math.min(this.deadlineMs, this.limitMs);
    if (lateMs <= this.context.slackMs) return;
    const { due } = this;
    if (due.length > 0) this.foul('right-reply', `got nothing where ${describe(due)} was due`);
    else this.foul('time-out', `was still connected ${lateMs} ms after it should have been closed`);
  }

  private foul(invariant: string, detail: string): void {
    // After one foul the two sides no longer agree, so more would only be noise.
    if (this.deadlineMs !== Infinity) this.context.violate(invariant, `${this.robot} ${detail}`);
    this.abstain();
  }

  private abstain(): void {
    this.phase = 'over';
    this.due = NOTHING;
    this.deadlineMs = Infinity;
  }

  /** A server may send a whole detour at once, and the rest of it may cross a robot's wrong answer. */
  private isAhead(text: string): boolean {
    if (this.context.promised || this.phase !== 'position') return false;
    const isWaiting = this.due.length === 0 || spec.ERRORS.includes(this.due[0] ?? '');
    const isCommand = text === spec.PICK_UP || spec.MOVEMENTS.includes(text);
    return isWaiting && isCommand && this.ahead.length < MAX_AHEAD;
  }

  private takeReply(text: string, t: number): void {
    const allowed = this.due.length === 0 && this.isAtTheBrink() ? [spec.SYNTAX_ERROR] : this.due;
    this.due = NOTHING;
    const plain = this.context.promised ? text : text.replace(/^(?=\d{2,5}$)0+(?=\d)/, '');
    // The spec's own string, and not a copy for each connection to keep.
    const reply = allowed.find((each) => each === plain);
    if (reply === undefined) {
      const away = text === spec.PICK_UP && this.phase === 'position';
      if (away) this.foul('pick-up-at-target', 'told to pick up away from [0,0]');
      else this.foul('right-reply', `got ${quoted(text)} where ${describe(allowed)} was due`);
    } else if (reply === spec.LOGOUT || spec.ERRORS.includes(reply)) {
      if (reply === spec.LOGOUT) this.context.saw('a robot gets home');
      this.phase = 'over';
      this.deadlineMs = t + CLOSE_MS;
    } else if (reply === spec.OK) {
      this.due = spec.MOVEMENTS;
    } else if (reply === spec.PICK_UP) {
      this.phase = 'secret';
    } else if (spec.MOVEMENTS.includes(reply)) {
      this.takeMovement(reply);
    }
  }

  private takeMovement(text: string): void {
    this.command = text;
    const pilot = this.context.promised?.pilot;
    if (!pilot || !this.route.isPossible) return;
    const best = commandsOf(pilot, this.route);
    if (best.includes(text)) return;
    this.foul('short-way', `got ${quoted(text)} where the pilot ${pilot} has ${describe(best)}`);
  }

  /** A name that is one byte too long may be refused now, or at the next byte. */
  private isAtTheBrink(): boolean {
    const isName = this.phase === 'name' && !this.recharging;
    return isName && !this.context.promised && this.fromRobot.length === spec.MAX_TEXT.name + 1;
  }

  /** Takes the robot's messages in turn, each once the one before it has been answered. */
  private advance(t: number): void {
    while (this.phase !== 'over' && this.due.length === 0) {
      if (!this.recharging) this.deadlineMs = t + spec.TIMEOUT_MS;
      const end = this.fromRobot.indexOf(spec.TERMINATOR);
      if (end < 0) return this.takePart(this.phase, this.fromRobot);
      const text = this.fromRobot.slice(0, end);
      this.fromRobot = this.fromRobot.slice(end + spec.TERMINATOR.length);
      this.take(this.phase, text, t);
      const [next] = this.ahead;
      if (next === undefined || !this.due.includes(spec.MOVE)) continue;
      this.ahead = this.ahead.slice(1);
      this.takeReply(next, t);
    }
  }

  private takePart(phase: Phase, text: string): void {
    const max = spec.MAX_TEXT[this.recharging ? 'power' : phase];
    if (!spec.isHopeless(text, max) || this.isAtTheBrink()) return;
    this.context.saw('a message is refused before its end');
    this.refuse(text, spec.SYNTAX_ERROR, ...(this.recharging ? [spec.LOGIC_ERROR] : []));
  }

  private take(phase: Phase, text: string, t: number): void {
    if (this.recharging) this.takeWhileRecharging(text);
    else if (text === spec.RECHARGING || text === spec.FULL_POWER) this.takePower(phase, text, t);
    else if (text.length > spec.MAX_TEXT[phase]) this.refuse(text, spec.SYNTAX_ERROR);
    else if (phase === 'name') this.takeName(text);
    else if (phase !== 'secret' && this.hasPlus(text)) this.abstain();
    else if (phase === 'position') this.takePosition(text);
    else if (phase === 'secret') this.due = [spec.LOGOUT];
    else this.takeNumber(phase, text);
  }

  private takeWhileRecharging(text: string): void {
    this.recharging = false;
    if (text === spec.FULL_POWER) this.context.saw('a robot recharges, and goes on');
    else if (text.length <= spec.MAX_TEXT.power) this.refuse(text, spec.LOGIC_ERROR);
    else this.refuse(text, spec.LOGIC_ERROR, spec.SYNTAX_ERROR);
  }

  private takePower(phase: Phase, text: string, t: number): void {
    // A name may be any text, and a secret any but RECHARGING, so the spec has two readings.
    const mayBeText = phase === 'name' || (phase === 'secret' && text === spec.FULL_POWER);
    if (mayBeText && !this.context.promised) return this.abstain();
    if (text === spec.FULL_POWER) return this.refuse(text, spec.LOGIC_ERROR);
    this.recharging = true;
    this.deadlineMs = t + spec.RECHARGING_MS;
  }

  /** The spec asks for integers, and does not say whether +1 is one. */
  private hasPlus(text: string): boolean {
    return !this.context.promised && /(^| )\+[0-9]/.test(text);
  }

  private takeName(text: string): void {
    this.hash = spec.hashOf(text);
    this.phase = 'key';
    this.due = [spec.KEY_REQUEST];
  }

  private takeNumber(phase: Phase, text: string): void {
    if (!/^-?[0-9]+$/.test(text)) return this.refuse(text, spec.SYNTAX_ERROR);
    const number = Number(text);
    if (phase === 'confirmation') {
      if (number !== this.clientCode) return this.refuse(text, spec.LOGIN_FAILED);
      this.phase = 'position';
      this.due = [spec.OK];
      return;
    }
    const codes = spec.codesFor(this.hash, number);
    if (!codes) return this.refuse(text, spec.KEY_OUT_OF_RANGE);
    this.clientCode = codes.client;
    this.phase = 'confirmation';
    this.due = [String(codes.server)];
  }

  private takePosition(text: string): void {
    const match = /^OK (-?[0-9]+) (-?[0-9]+)$/.exec(text);
    if (!match) return this.refuse(text, spec.SYNTAX_ERROR);
    const position = { x: Number(match[1]), y: Number(match[2]) };
    if (distance(position) > 0) this.due = spec.MOVEMENTS;
    else this.due = [spec.PICK_UP, ...(this.context.mayPass ? spec.MOVEMENTS : [])];
    this.follow(position);
  }

  private follow(position: Vector): void {
    const { route } = this;
    const bumps = route.bumps;
    route.answered(this.command, position);
    if (!route.isPossible) {
      this.context.saw('a robot reports a place where it cannot be');
      this.robotFault ??= `cannot be at [${position.x},${position.y}] after ${quoted(this.command)}`;
    } else if (route.breakdown) {
      this.foul('safe-trip', route.breakdown);
    } else if (route.bumps > bumps) {
      if (route.guesses.length > 1) this.context.saw('a robot bumps before its heading is known');
      else if (position.x === 0 || position.y === 0)
        this.context.saw('a robot meets an obstacle on an axis');
    }
  }

  /** One of these errors is due, and then a close. */
  private refuse(text: string, ...errors: string[]): void {
    this.robotFault ??= `sent ${quoted(text)}, which earns ${describe(errors)}`;
    this.due = errors;
  }
}

function describe(allowed: readonly string[]): string {
  if (allowed === spec.MOVEMENTS) return 'a movement command';
  return allowed.map((text) => quoted(text)).join(' or ') || 'nothing';
}
