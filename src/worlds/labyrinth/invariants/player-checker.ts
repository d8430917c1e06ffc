import { quoted } from '../../../actors/printable.js';
import { act, wound } from './actions.js';
import { invariantOf } from './dues.js';
import { HeadwayChecker, RACERS } from './headway.js';
import type { HitRate } from './hit-rate.js';
import type { LimitChecker } from './limits.js';
import type { PlayerModel } from './model.js';
import { Breach } from './vantage.js';
import { checkHints, checkView } from './views.js';
import { ACTIONS, textOf, type Command, type Reply } from './wire.js';

const MAX_NAME_LENGTH = 64;

/** Holds what one player is sent against the model of its game. */
export class PlayerChecker {
  /** As the player has been told. */
  hasTurn = false;
  isOut = false;
  /** The view that was the last message, for its hints. */
  view: readonly string[] | undefined;
  private readonly headway: HeadwayChecker | undefined;

  constructor(
    readonly player: PlayerModel,
    private readonly limits: LimitChecker,
    private readonly hitRate: HitRate,
  ) {
    const { vantage } = player.game;
    const races = vantage.end === 'server' && RACERS.includes(vantage.botOf(player.peer));
    this.headway = races ? new HeadwayChecker() : undefined;
  }

  response(command: Command, reply: Reply): void {
    const { player } = this;
    // Its LOSE is on the way.
    if (!player.game.living.includes(player)) return;
    if (player.game.vantage.end === 'client') this.allowForOthers();
    this.headway?.see(player, command, reply);
    const isBare = reply.word === 'FAIL' && !reply.argument && player.game.vantage.isOurs;
    if (this.fits(command, reply) && !isBare) return;
    const isOutOfTurn =
      ACTIONS.includes(command.word) && player.game.holder !== player && reply.word === 'SUCCEED';
    const detail = `got ${quoted(reply.line)} for ${quoted(command.line)}`;
    throw isOutOfTurn
      ? new Breach('one-turn', player, `${detail} out of turn`)
      : new Breach('one-response', player, detail);
  }

  /** Says whether the message was owed. `askedMs` is the earliest that it can have been sent. */
  owed(reply: Reply, askedMs: number): boolean {
    const { player, limits } = this;
    const { game } = player;
    const { word } = reply;
    if (game.dues.isEmpty || !game.dues.pay(player, textOf(reply))) return false;
    if (word === 'STARTTURN') {
      if (this.hasTurn)
        throw new Breach('one-turn', player, 'was given a turn before its last had ended');
      this.hasTurn = true;
      game.startTurn(player, askedMs);
    } else if (word === 'ENDTURN') {
      this.hasTurn = false;
      limits.turnEnded();
    } else if (word === 'WIN' || word === 'LOSE') {
      if (word === 'WIN') game.vantage.saw('a player escapes');
      this.isOut = true;
      game.dues.forgive(player, 'CHANGE');
      limits.gameEnded();
    }
    return true;
  }

  /** A message that no command called for must have its cause in the clock, or in hidden players. */
  unasked(reply: Reply, askedMs: number): void {
    const { player } = this;
    const { game } = player;
    const { holder, vantage } = game;
    const { word, argument } = reply;
    if (word === 'RENDERHINT') {
      checkHints(player, reply.body, this.view);
      if (!vantage.isOurs) return;
    } else if (holder && (word === 'ENDTURN' || word === 'STARTTURN') && game.mayEndTurn) {
      if (game.overtimeMs >= 0) vantage.saw('a turn runs out of time');
      game.endTurn(holder);
    } else if (word === 'STARTTURN' && game.lobbyOvertimeMs >= -vantage.slackMs) {
      game.closeLobby();
    } else if (!holder && vantage.end === 'client') {
      if (word === 'STARTTURN') game.dues.owe(player, word);
      if (word === 'STARTTURN') this.allowForOthers();
      if (word === 'HITMOD') wound(player, -Number(argument));
      if (word === 'LOSE') game.finish();
    }
    if (word === 'ENDTURN') this.limits.excuse();
    if (this.owed(reply, askedMs)) return;
    throw new Breach(invariantOf(word), player, `was sent ${quoted(textOf(reply))} without cause`);
  }

  private fits(command: Command, { word, argument, body }: Reply): boolean {
    const { player } = this;
    const { game } = player;
    if (command.word === 'LOOK') {
      if (word === 'LOOKREPLY') checkView(player, body);
      return word === 'LOOKREPLY';
    }
    if (command.word === 'HELLO') {
      player.name = [...command.argument].slice(0, MAX_NAME_LENGTH).join('').trimEnd();
      // What becomes of an odd name is a server's own choice.
      const isOpen = !game.vantage.isOurs && !/^HELLO [\w -]{1,16}$/.test(command.line);
      return isOpen
        ? word === 'HELLO' || word === 'FAIL'
        : word === 'HELLO' && argument === player.name;
    }
    if (command.word === 'junk' || game.holder !== player) {
      if (command.word !== 'junk') game.vantage.saw('a player acts out of turn');
      this.limits.brokeRule();
      return word === 'FAIL';
    }
    if (command.word === 'ENDTURN') {
      game.endTurn(player);
      return word === 'ENDTURN';
    }
    return (
      (word === 'SUCCEED' || word === 'FAIL') &&
      act(player, command, word === 'SUCCEED', this.hitRate)
    );
  }

  /** Hidden players may leave their gold at any time, and take things in their own turns. */
  private allowForOthers(): void {
    const { chart, game } = this.player;
    chart.mayHaveGained(Infinity);
    if (!game.holder) for (const item of 'GHSAL') chart.mayHaveLost(item);
  }
}
