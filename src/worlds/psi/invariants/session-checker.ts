import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../checker.js';
import { COMMANDS, TERMINATOR } from '../codec.js';
import { codesFor, isHopeless, MAX_TEXT, RECHARGING_MS, TIMEOUT_MS } from './spec.js';

type Phase = 'name' | 'key' | 'confirmation' | 'position' | 'secret';

const { move, turnLeft, turnRight, pickUp, syntaxError, logicError } = COMMANDS;
const MOVEMENTS = [move, turnLeft, turnRight];

export interface Strictness {
  /** How far a time-out may be from its moment. */
  readonly slackMs: number;
  /** Whether a route may pass over the target. */
  readonly mayPass: boolean;
}

/** Follows the raw bytes of one connection, and knows what the spec calls for next. */
export class SessionChecker {
  private phase: Phase | 'over' = 'name';
  private recharging = false;
  private name = '';
  private clientCode: number | undefined;
  private fromRobot = '';
  private fromServer = '';
  /** For each message that the server owes, the texts that would do. */
  private owed: (readonly string[])[] = [];
  private deadlineMs: number;

  constructor(
    private readonly strictness: Strictness,
    private readonly violate: Violate,
    openedMs: number,
  ) {
    this.deadlineMs = openedMs + TIMEOUT_MS;
  }

  robotSent(bytes: Buffer, t: number): void {
    this.stillOpen(t);
    if (this.phase === 'over') return;
    this.fromRobot += bytes.toString('latin1');
    this.advance(t);
  }

  serverSent(bytes: Buffer, t: number): void {
    this.fromServer += bytes.toString('latin1');
    for (let end; (end = this.fromServer.indexOf(TERMINATOR)) >= 0;) {
      const text = this.fromServer.slice(0, end);
      this.fromServer = this.fromServer.slice(end + TERMINATOR.length);
      const allowed = this.owed.shift() ?? [];
      if (!allowed.includes(text)) {
        const away = text === pickUp && this.phase === 'position';
        if (away) this.foul('pick-up-at-target', 'told to pick up away from [0,0]');
        else this.foul('right-reply', `got ${quoted(text)} where ${describe(allowed)} was due`);
      } else if (text === pickUp) {
        this.phase = 'secret';
      }
      this.advance(t);
    }
  }

  serverClosed(t: number): void {
    const [due] = this.owed;
    if (due) {
      this.foul('right-reply', `got a close where ${describe(due)} was due`);
    } else if (this.phase !== 'over' && t < this.deadlineMs - this.strictness.slackMs) {
      this.foul('time-out', `was dropped ${this.deadlineMs - t} ms before its time was up`);
    } else {
      this.stillOpen(t);
    }
  }

  /** The server had not closed the connection by this time. */
  stillOpen(t: number): void {
    const lateMs = t - this.deadlineMs;
    if (lateMs <= this.strictness.slackMs) return;
    const [due] = this.owed;
    if (due) this.foul('right-reply', `got nothing where ${describe(due)} was due`);
    else this.foul('time-out', `was still connected ${lateMs} ms after it should have been closed`);
  }

  private foul(invariant: string, detail: string): void {
    // After one foul the two sides no longer agree, so more would only be noise.
    if (this.deadlineMs !== Infinity) this.violate(invariant, detail);
    this.phase = 'over';
    this.owed = [];
    this.deadlineMs = Infinity;
  }

  /** Takes the robot's messages in turn, each once the one before it has been answered. */
  private advance(t: number): void {
    while (this.phase !== 'over' && this.owed.length === 0) {
      if (!this.recharging) this.deadlineMs = t + TIMEOUT_MS;
      const end = this.fromRobot.indexOf(TERMINATOR);
      if (end < 0) {
        const max = this.recharging ? MAX_TEXT.power : MAX_TEXT[this.phase];
        if (isHopeless(this.fromRobot, max))
          this.refuse(syntaxError, ...(this.recharging ? [logicError] : []));
        return;
      }
      const text = this.fromRobot.slice(0, end);
      this.fromRobot = this.fromRobot.slice(end + TERMINATOR.length);
      this.take(this.phase, text, t);
    }
  }

  private take(phase: Phase, text: string, t: number): void {
    if (this.recharging) {
      this.recharging = false;
      if (text.length > MAX_TEXT.power) this.refuse(logicError, syntaxError);
      else if (text !== 'FULL POWER') this.refuse(logicError);
    } else if (text === 'RECHARGING') {
      this.recharging = true;
      this.deadlineMs = t + RECHARGING_MS;
    } else if (text === 'FULL POWER') this.refuse(logicError);
    else if (text.length > MAX_TEXT[phase]) this.refuse(syntaxError);
    else if (phase === 'name') this.takeName(text);
    else if (phase === 'position') this.takePosition(text);
    else if (phase === 'secret') this.refuse(COMMANDS.logout);
    else this.takeNumber(phase, text);
  }

  private takeName(text: string): void {
    this.name = text;
    this.phase = 'key';
    this.owed = [[COMMANDS.keyRequest]];
  }

  private takeNumber(phase: Phase, text: string): void {
    if (!/^-?[0-9]+$/.test(text)) return this.refuse(syntaxError);
    const number = Number(text);
    if (phase === 'confirmation') {
      if (number !== this.clientCode) return this.refuse(COMMANDS.loginFailed);
      this.phase = 'position';
      this.owed = [[COMMANDS.ok], MOVEMENTS];
      return;
    }
    const codes = codesFor(this.name, number);
    if (!codes) return this.refuse(COMMANDS.keyOutOfRange);
    this.clientCode = codes.client;
    this.phase = 'confirmation';
    this.owed = [[String(codes.server)]];
  }

  private takePosition(text: string): void {
    if (!/^OK( -?[0-9]+){2}$/.test(text)) this.refuse(syntaxError);
    else if (/[1-9]/.test(text)) this.owed = [MOVEMENTS];
    else this.owed = [this.strictness.mayPass ? [pickUp, ...MOVEMENTS] : [pickUp]];
  }

  /** One last message is due, and then a close. */
  private refuse(...allowed: string[]): void {
    this.phase = 'over';
    this.owed = [allowed];
  }
}

function describe(allowed: readonly string[]): string {
  if (allowed === MOVEMENTS) return 'a movement command';
  return allowed.map((text) => quoted(text)).join(' or ') || 'nothing';
}
