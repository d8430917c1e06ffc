import { quoted } from '../../../actors/printable.js';
import { invariantOf } from './dues.js';
import { LimitChecker, MAX_LINE_BYTES } from './limits.js';
import type { PlayerModel } from './model.js';
import { PlayerChecker } from './player-checker.js';
import type { ServerModel } from './server-model.js';
import { ShoutChecker } from './shouts.js';
import { Breach, type Vantage } from './vantage.js';
import { ACTIONS, CommandReader, type Command, type Reply } from './wire.js';

const RESPONSES = ['HELLO', 'LOOKREPLY', 'SUCCEED', 'FAIL'];
const OF_THE_GAME = [
  'GOAL',
  'STARTTURN',
  'ENDTURN',
  'HITMOD',
  'TREASUREMOD',
  'WIN',
  'LOSE',
  'RENDERHINT',
];

interface Asked {
  readonly command: Command;
  readonly sinceMs: number;
  /** The server owed nothing when it came, so its response must be the very next message. */
  readonly isNext: boolean;
}

/** One connection: it pairs each command with its response, and sorts out the other messages. */
export class SessionChecker {
  readonly shouts: ShoutChecker;
  private readonly vantage: Vantage;
  readonly limits: LimitChecker;
  private readonly reader = new CommandReader();
  private seat: PlayerChecker | undefined;
  private isTurnedAway = false;
  private hasSpoken = false;
  /** The commands that have been read and not yet taken up, from `taken` on. */
  private queue: Asked[] = [];
  private taken = 0;
  /** The command that has been taken up, and awaits its response. */
  private asked: Asked | undefined;
  /** When the last command came that has had its response. */
  private answeredMs = 0;
  private readonly openedMs: number;

  constructor(
    readonly peer: string,
    readonly link: string,
    private readonly server: ServerModel,
    private readonly sessions: ReadonlySet<SessionChecker>,
  ) {
    this.vantage = server.vantage;
    this.openedMs = this.vantage.nowMs;
    this.limits = new LimitChecker(this.vantage, this);
    this.shouts = new ShoutChecker(this.vantage);
  }

  get player(): PlayerModel | undefined {
    return this.seat?.player;
  }

  get isIdle(): boolean {
    return !this.asked && this.queue.length === 0;
  }

  /** It has the turn, and its action has had no response yet. */
  get isActing(): boolean {
    return (
      this.player?.game.holder === this.player && ACTIONS.includes(this.asked?.command.word ?? '')
    );
  }

  commands(bytes: Buffer): void {
    const { vantage, server } = this;
    const commands = this.reader.read(bytes);
    const isOdd = ({ word, bytes }: Command, n: number): boolean =>
      word === 'junk' ||
      word === 'blank' ||
      bytes > MAX_LINE_BYTES ||
      (word === 'HELLO' && (this.hasSpoken || n > 0));
    // The spec gives junk no response, so a FAIL may belong to it or to its neighbour.
    const isCrowded = !this.isIdle || commands.length > 1;
    if ((isCrowded && commands.some(isOdd)) || this.asked?.command.word === 'junk') vantage.doubt();
    if (commands[0]?.word === 'blank') vantage.doubt();
    for (const command of commands) {
      const isNext = vantage.isInOrder && !!this.seat && this.isIdle && server.dues.isEmpty;
      this.queue.push({ command, sinceMs: vantage.nowMs, isNext });
    }
  }

  /** Goes on to the next command that has a response. */
  takeUp(): void {
    const { limits, seat } = this;
    while (seat && !this.asked && !limits.isCutOff) {
      const next = this.queue[this.taken++];
      if (!next) {
        [this.queue, this.taken] = [[], 0];
        if (this.reader.held.length >= MAX_LINE_BYTES) limits.expel('its line was too long');
        return;
      }
      const { word, argument } = next.command;
      const isJunk = word === 'junk' || (word === 'HELLO' && this.hasSpoken);
      limits.count(next.command);
      if (isJunk || word === 'blank') limits.excuse();
      if (limits.isCutOff || word === 'blank') continue;
      this.hasSpoken = true;
      if (word === 'SHOUT') this.shout(seat.player, argument);
      else if (seat.isOut) limits.commandedLate();
      else this.asked = isJunk ? { ...next, command: { ...next.command, word: 'junk' } } : next;
    }
  }

  reply(reply: Reply): void {
    const { seat, vantage } = this;
    const { word, line } = reply;
    if (vantage.isOurs) this.checkDialect(reply);
    if (!seat) return this.greeting(reply);
    const isOfTheGame = RESPONSES.includes(word) || OF_THE_GAME.includes(word);
    if (
      seat.isOut &&
      word !== 'MESSAGE' &&
      word !== 'LOSE' &&
      (isOfTheGame || word === 'CHANGE' || vantage.isOurs)
    ) {
      throw new Breach('right-ending', this, `was sent ${quoted(line)} after its game was over`);
    }
    if (!isOfTheGame) return this.aside(seat, reply);
    if (seat.isOut) return;
    const { game } = seat.player;
    if (game.question) game.answer({ ...reply, to: seat.player });
    const earliestMs = vantage.end === 'client' ? this.answeredMs : vantage.nowMs;
    if (!seat.owed(reply, earliestMs)) {
      if (this.isResponse(seat, reply)) this.response(seat, reply);
      else {
        this.checkNotBetween(reply);
        seat.unasked(reply, earliestMs);
      }
    }
    seat.view = word === 'LOOKREPLY' ? reply.body : undefined;
    if (seat.isOut) this.asked = undefined;
  }

  checkTime(): void {
    const { asked, vantage, player } = this;
    this.limits.checkTime();
    if (!player) {
      if (this.isTurnedAway || !vantage.isOverdue(this.openedMs)) return;
      throw new Breach('goal-first', this, 'was not sent GOAL');
    }
    const { game } = player;
    if (game.question && vantage.isOverdue(game.question.sinceMs)) game.answer();
    if (!this.shouts.isEmpty) this.shouts.checkTime(player);
    if (!asked || !vantage.isOverdue(asked.sinceMs)) return;
    if (asked.command.word !== 'junk' || vantage.isOurs) {
      throw new Breach('one-response', this, `got no response to ${quoted(asked.command.line)}`);
    }
    this.asked = undefined;
  }

  closed(byServer: boolean): void {
    const { player, server } = this;
    if (!player) {
      if (byServer && !this.isTurnedAway) server.turnAway(this, this.sessions.size);
      return;
    }
    if (byServer && this.vantage.end === 'server') this.limits.closedByServer();
    const { game } = player;
    if (game.question) this.vantage.doubt();
    game.answer();
    game.connected.delete(player);
    if (game.living.includes(player)) game.remove(player);
    server.dues.forgive(player);
  }

  /** GOAL lets a client in. One for whom there is no room may be told so. */
  private greeting({ word, argument, line }: Reply): void {
    const { server, limits } = this;
    if (word === 'GOAL' && !this.isTurnedAway) {
      const player = server.admit(this, argument, this.sessions.size);
      this.seat = new PlayerChecker(player, limits, server.hitRate);
    } else if (!['MESSAGE', 'FAIL', 'LOSE'].includes(word)) {
      throw new Breach('goal-first', this, `was sent ${quoted(line)}, and GOAL did not come first`);
    } else {
      if (word === 'LOSE') server.turnAway(this, this.sessions.size);
      this.isTurnedAway = true;
      limits.cutOff('it was turned away');
    }
  }

  private shout(from: PlayerModel, text: string): void {
    for (const { player, shouts } of text ? this.sessions : []) {
      if (player?.game === from.game && player !== from) shouts.expect(from, text);
    }
  }

  /** Another server may send CHANGE and MESSAGE when it likes, and later dialects have words of their own. */
  private aside(seat: PlayerChecker, reply: Reply): void {
    const { word, line } = reply;
    if (word !== '') seat.view = undefined;
    if (seat.owed(reply, this.vantage.nowMs)) return;
    this.checkNotBetween(reply);
    if (word === 'MESSAGE' || word === 'FROM') this.shouts.hear(seat.player, reply, seat.isOut);
    else if (this.vantage.isOurs) {
      throw new Breach(invariantOf(word), this, `was sent ${quoted(line)} without cause`);
    }
  }

  /** ENDTURN is both a response and a message of its own. */
  private isResponse({ player }: PlayerChecker, { word }: Reply): boolean {
    if (!RESPONSES.includes(word) && word !== 'ENDTURN') return false;
    this.takeUp();
    while (
      this.asked?.command.word === 'junk' &&
      word !== 'FAIL' &&
      !this.vantage.isOurs &&
      this.taken < this.queue.length
    ) {
      this.asked = undefined;
      this.takeUp();
    }
    if (word !== 'ENDTURN') return true;
    if (this.asked?.command.word !== 'ENDTURN') return false;
    if (!this.asked.isNext && player.game.mayEndTurn) this.vantage.doubt();
    return true;
  }

  private response(seat: PlayerChecker, reply: Reply): void {
    const { asked, reader } = this;
    if (!asked) {
      throw reader.held
        ? new Breach(
            'commands-intact',
            this,
            `got ${quoted(reply.line)} for ${quoted(reader.held)}, which is part of a line`,
          )
        : new Breach('one-response', this, `got ${quoted(reply.line)} for no command`);
    }
    [this.asked, this.answeredMs] = [undefined, asked.sinceMs];
    seat.response(asked.command, reply);
    if (reply.word === 'ENDTURN') seat.owed(reply, this.vantage.nowMs);
  }

  private checkNotBetween({ line }: Reply): void {
    const { asked, vantage } = this;
    if (!asked?.isNext || (asked.command.word === 'junk' && !vantage.isOurs)) return;
    throw new Breach('one-response', this, `got ${quoted(line)} for ${quoted(asked.command.line)}`);
  }

  private checkDialect({ word, line }: Reply): void {
    const isLater = word === 'FROM' || !line.startsWith(word);
    if (
      !['GOAL', 'SUCCEED', 'FROM'].includes(word) ||
      isLater === (this.vantage.settings.dialect === 'later')
    )
      return;
    throw new Breach(
      'one-response',
      this,
      `was sent ${quoted(line)}, which is of the other dialect`,
    );
  }
}
