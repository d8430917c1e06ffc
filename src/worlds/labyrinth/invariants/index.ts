import type { Entry } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { isAction, isCommand, textOf, type Command, type Message, type Reply } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import {
  changeAt,
  consequences,
  responsesTo,
  turnAfter,
  viewOf,
  type DueReply,
} from './consequences.js';
import { ServerModel, type PlayerModel } from './model.js';

const REAL_SLACK_MS = 1000;

/** The invariant that a message breaks when it comes without cause, or does not come. */
const GOVERNED_BY: Partial<Record<Reply['type'], string>> = {
  goal: 'goal-first',
  startTurn: 'one-turn',
  endOfTurn: 'one-turn',
  treasureMod: 'gold-conserved',
  hitMod: 'fair-combat',
  win: 'right-ending',
  lose: 'right-ending',
  change: 'change-told',
};
const UNPROMPTED: readonly Reply['type'][] = ['change', 'message', 'from', 'renderHint'];

const show = (message: Message): string => quoted(textOf(message));

/** Checks at the server's end, where the order of all players' traffic is known. */
class GameChecker {
  private readonly model: ServerModel;
  private readonly slackMs: number;
  private due: DueReply[] = [];
  /** Who has sent the command that is being answered. */
  private asker: PlayerModel | undefined;
  private violated = false;

  constructor(
    private readonly runInfo: RunInfo<Settings>,
    private readonly violate: Violate,
  ) {
    this.model = new ServerModel(runInfo.settings);
    this.slackMs = runInfo.real ? REAL_SLACK_MS : 0;
  }

  see(entry: Entry<Message, Note>): void {
    if (entry.type === 'event' || this.violated) return;
    const player = 'link' in entry ? this.model.byLink.get(entry.link) : undefined;
    if (entry.type === 'heard' || entry.type === 'note') this.end(entry.t);
    if (player && entry.type === 'sent' && !isCommand(entry.message)) {
      this.checkReply(player, entry.message, entry.t);
    }
    const hadTurn = player?.game.holder === player;
    const wasPlaying = player?.status === 'playing';
    this.model.see(entry);
    if (entry.type === 'heard') this.asker = player;
    else if (entry.type === 'note' && entry.note.type === 'joined') this.joined(entry.note.link);
    else if (entry.type === 'close' && player && wasPlaying) this.left(player, hadTurn);
    else if (entry.type === 'stop' && this.model.game) this.model.game.holder = undefined;
  }

  /** The server answers at once, so whenever something new happens it owes nothing. */
  end(nowMs: number): void {
    const { asker, due, model } = this;
    const [missing] = due;
    if (asker?.pending)
      this.report('one-response', asker, `got no response to ${show(asker.pending)}`);
    if (missing)
      this.report(invariantOf(missing.reply), missing.to, `was not sent ${show(missing.reply)}`);
    const holder = model.game?.holder;
    if (holder && this.overtimeMs(holder, nowMs) > this.slackMs) {
      this.report('one-turn', holder, 'kept the turn beyond its time limit');
    }
  }

  private joined(link: string): void {
    const to = this.model.byLink.get(link);
    if (!to) return;
    const { game, at } = to;
    if (game.tileAt(at) !== '.' || game.occupant(at) !== to) {
      this.report('free-start', to, 'did not start on free floor');
    }
    this.due.push({ to, reply: { type: 'goal', gold: game.map.goal } }, ...changeAt(to, at));
    if (game.living.length === 1) this.due.push(...turnAfter(to));
  }

  private left(player: PlayerModel, hadTurn: boolean): void {
    const wasNext = this.due.some(({ to, reply }) => to === player && reply.type === 'startTurn');
    player.pending = undefined;
    this.due = this.due.filter(({ to }) => to !== player);
    if (hadTurn || wasNext) this.due.push(...turnAfter(player));
  }

  private checkReply(player: PlayerModel, reply: Reply, t: number): void {
    if (player.status !== 'playing' && reply.type !== 'message' && reply.type !== 'lose') {
      this.report('right-ending', player, `was sent ${show(reply)} after its game was over`);
    } else if (player.pending) {
      this.checkResponse(player, player.pending, reply);
    } else {
      this.checkInformational(player, reply, t);
    }
    if (reply.type === 'endOfTurn') this.due.push(...turnAfter(player));
  }

  private checkResponse(player: PlayerModel, command: Command, reply: Reply): void {
    if (!responsesTo(player, command).includes(reply.type)) {
      this.report('one-response', player, `got ${show(reply)} for ${show(command)}`);
    } else if (reply.type === 'lookReply') {
      const [shown, held] = [reply.rows.join('/'), viewOf(player).join('/')];
      if (shown !== held) this.report('true-view', player, `was shown ${shown}, not ${held}`);
    } else if (isAction(command)) {
      this.due.push(...consequences(player, command, reply.type === 'succeed'));
    }
  }

  private checkInformational(player: PlayerModel, reply: Reply, t: number): void {
    const first = this.due.find(({ to }) => to === player)?.reply;
    if (first?.type === 'goal' && reply.type !== 'goal') {
      this.report('goal-first', player, `was sent ${show(reply)} before its goal`);
    }
    const text = textOf(reply);
    const index = this.due.findIndex((due) => due.to === player && textOf(due.reply) === text);
    const timedOut =
      reply.type === 'endOfTurn' &&
      player.game.holder === player &&
      Math.abs(this.overtimeMs(player, t)) <= this.slackMs;
    if (index >= 0) this.due.splice(index, 1);
    else if (!timedOut && !UNPROMPTED.includes(reply.type)) {
      this.report(invariantOf(reply), player, `was sent ${show(reply)} without cause`);
    }
  }

  private overtimeMs({ game }: PlayerModel, t: number): number {
    return Math.round(t - game.turnStartMs - this.runInfo.settings.turnLimit);
  }

  /** After one violation the model and the server no longer agree, so more would only be noise. */
  private report(invariant: string, { peer }: PlayerModel, detail: string): void {
    if (!this.violated) this.violate(invariant, `${peer} ${detail}`);
    this.violated = true;
  }
}

function invariantOf({ type }: Reply): string {
  return GOVERNED_BY[type] ?? 'one-response';
}

/** The game's checker goes by what the server heard, so that is first held against what was sent. */
export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const checker = new GameChecker(runInfo, violate);
  const underWay = new Map<string, string[]>();
  return {
    see(entry) {
      if (entry.host !== 'server') {
        if (entry.type === 'open') underWay.set(entry.link, []);
        if (entry.type === 'sent') underWay.get(entry.link)?.push(textOf(entry.message));
        return;
      }
      if (entry.type === 'heard' && underWay.has(entry.link)) {
        const [sent = '', heard] = [underWay.get(entry.link)?.shift(), textOf(entry.message)];
        if (sent !== heard) {
          violate('commands-intact', `${entry.peer} sent ${quoted(sent)}, not ${quoted(heard)}`);
          underWay.delete(entry.link);
        }
      }
      checker.see(entry);
    },
    end: (nowMs) => checker.end(nowMs),
  };
}
