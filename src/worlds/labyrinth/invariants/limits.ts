import { Breach, type Vantage } from './vantage.js';
import type { Command } from './wire.js';

// Our server's limits. Another may have its own, but has no cause to hang up on a quiet, sound player.
export const MAX_LINE_BYTES = 1024;
const MAX_COMMANDS = 5000;
const MAX_SHOUTS = 100;
const MAX_SILENT_TURNS = 3;
const LINGER_MS = 60_000;
/** A command may cross WIN or LOSE on its way for this long. */
const CROSSING_MS = 5000;
/** Every server here may cut off a client that sends more than this, or trickles for this long. */
const FLOOD_COMMANDS = 20_000;
const TRICKLE_MS = 120_000;

/** When the server must close one connection, when it may, and when it must name a broken rule. */
export class LimitChecker {
  /** Why the connection must end, and when. */
  private end:
    { readonly cause: string; readonly afterMs: number; readonly atMs: number } | undefined;
  /** Since the end of the player's last turn. */
  private commands = 0;
  private shouts = 0;
  private silentTurns = 0;
  private total = 0;
  private lastCommandMs: number;
  private hasGivenCause = false;
  private gameEndedMs = Infinity;
  /** The rules broken at this moment, less those that the server has named to its operator. */
  private unnamed = 0;

  constructor(
    private readonly vantage: Vantage,
    private readonly client: { readonly peer: string },
  ) {
    this.lastCommandMs = vantage.nowMs;
  }

  get isCutOff(): boolean {
    return this.end?.afterMs === 0;
  }

  count({ word, bytes }: Command): void {
    if (bytes > MAX_LINE_BYTES) return this.expel('its line was too long');
    if (word === 'blank') return;
    this.total++;
    this.lastCommandMs = this.vantage.nowMs;
    if (++this.commands > MAX_COMMANDS) this.expel('it sent too many commands');
    if (word === 'SHOUT' && ++this.shouts > MAX_SHOUTS) this.expel('it shouted too often');
  }

  turnEnded(): void {
    this.silentTurns = this.commands === 0 ? this.silentTurns + 1 : 0;
    [this.commands, this.shouts] = [0, 0];
    if (this.silentTurns >= MAX_SILENT_TURNS) this.expel('it was silent for too long');
  }

  gameEnded(): void {
    this.gameEndedMs = this.vantage.nowMs;
    this.cutOff('its game was over', LINGER_MS);
  }

  commandedLate(): void {
    if (this.vantage.nowMs > this.gameEndedMs + CROSSING_MS + 1) this.brokeRule();
  }

  brokeRule(): void {
    this.excuse();
    this.unnamed++;
  }

  ruleNamed(): void {
    this.unnamed--;
  }

  expel(cause: string): void {
    if (!this.isCutOff) this.brokeRule();
    this.cutOff(cause);
  }

  /** The client broke a rule, or let its turn run out. */
  excuse(): void {
    this.hasGivenCause = true;
  }

  cutOff(cause: string, afterMs = 0): void {
    this.excuse();
    if (this.vantage.isOurs && !this.isCutOff)
      this.end = { cause, afterMs, atMs: this.vantage.nowMs + afterMs };
  }

  checkTime(): void {
    this.checkRulesNamed();
    if (!this.end || !this.vantage.isOverdue(this.end.atMs)) return;
    throw new Breach('right-close', this.client, `was not cut off, though ${this.end.cause}`);
  }

  closedByServer(): void {
    const { nowMs, slackMs, isOurs, saw } = this.vantage;
    this.checkRulesNamed();
    if (this.isCutOff) saw('a client is cut off');
    const isDue = this.end !== undefined && Math.round(this.end.atMs - nowMs) <= slackMs;
    const isAbusive = this.total > FLOOD_COMMANDS || nowMs - this.lastCommandMs > TRICKLE_MS;
    if (isDue || isAbusive || (!isOurs && this.hasGivenCause)) return;
    throw new Breach('right-close', this.client, 'was cut off without cause');
  }

  private checkRulesNamed(): void {
    // Only our server in virtual time does all that comes of a command in one moment.
    if (this.unnamed > 0 && this.vantage.slackMs === 0) {
      throw new Breach('rule-named', this.client, 'broke a rule that the server did not name');
    }
    this.unnamed = 0;
  }
}
