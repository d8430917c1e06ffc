import type { Entry } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import { textOf } from '../codec/index.js';
import { isAction, isCommand, type Command, type Message, type Reply } from '../codec/messages.js';
import type { Note } from '../notes.js';
import { FLOOR } from '../rules/maze.js';
import type { Settings } from '../settings.js';
import {
  changeAt,
  consequences,
  responsesTo,
  turnAfter,
  viewOf,
  type Debt,
} from './consequences.js';
import { Ledger, type Account } from './model.js';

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

/** Judges at the server's end, where the order of all players' traffic is known. */
export class Referee implements Checker<Message, Note> {
  private readonly ledger: Ledger;
  private readonly slackMs: number;
  private debts: Debt[] = [];
  /** Who has sent the command that is being answered. */
  private asker: Account | undefined;
  private fouled = false;

  constructor(
    private readonly runInfo: RunInfo<Settings>,
    private readonly violate: Violate,
  ) {
    this.ledger = new Ledger(runInfo.settings);
    this.slackMs = runInfo.real ? REAL_SLACK_MS : 0;
  }

  see(entry: Entry<Message, Note>): void {
    if (entry.type === 'event' || this.fouled) return;
    const account = 'link' in entry ? this.ledger.byLink.get(entry.link) : undefined;
    if (entry.type === 'heard' || entry.type === 'note') this.end(entry.t);
    if (account && entry.type === 'sent' && !isCommand(entry.message)) {
      this.judge(account, entry.message, entry.t);
    }
    const hadTurn = account?.match.holder === account;
    const wasPlaying = account?.status === 'playing';
    this.ledger.see(entry);
    if (entry.type === 'heard') this.asker = account;
    else if (entry.type === 'note' && entry.note.type === 'joined') this.joined(entry.note.link);
    else if (entry.type === 'close' && account && wasPlaying) this.left(account, hadTurn);
    else if (entry.type === 'stop' && this.ledger.match) this.ledger.match.holder = undefined;
  }

  /** The server answers at once, so whenever something new happens it owes nothing. */
  end(nowMs: number): void {
    const { asker, debts, ledger } = this;
    const [debt] = debts;
    if (asker?.pending)
      this.foul('one-response', asker, `got no response to ${show(asker.pending)}`);
    if (debt) this.foul(invariantOf(debt.reply), debt.to, `was not sent ${show(debt.reply)}`);
    const holder = ledger.match?.holder;
    if (holder && this.overtimeMs(holder, nowMs) > this.slackMs) {
      this.foul('one-turn', holder, 'kept the turn beyond its time limit');
    }
  }

  private joined(link: string): void {
    const to = this.ledger.byLink.get(link);
    if (!to) return;
    const { match, at } = to;
    if (match.tileAt(at) !== FLOOR || match.occupant(at) !== to) {
      this.foul('free-start', to, 'did not start on free floor');
    }
    this.debts.push({ to, reply: { type: 'goal', gold: match.map.goal } }, ...changeAt(to, at));
    if (match.living.length === 1) this.debts.push(...turnAfter(to));
  }

  private left(account: Account, hadTurn: boolean): void {
    const wasNext = this.debts.some(
      ({ to, reply }) => to === account && reply.type === 'startTurn',
    );
    account.pending = undefined;
    this.debts = this.debts.filter(({ to }) => to !== account);
    if (hadTurn || wasNext) this.debts.push(...turnAfter(account));
  }

  private judge(account: Account, reply: Reply, t: number): void {
    if (account.status !== 'playing' && reply.type !== 'message' && reply.type !== 'lose') {
      this.foul('right-ending', account, `was sent ${show(reply)} after its game was over`);
    } else if (account.pending) {
      this.judgeResponse(account, account.pending, reply);
    } else {
      this.judgeNews(account, reply, t);
    }
    if (reply.type === 'endOfTurn') this.debts.push(...turnAfter(account));
  }

  private judgeResponse(account: Account, command: Command, reply: Reply): void {
    if (!responsesTo(account, command).includes(reply.type)) {
      this.foul('one-response', account, `got ${show(reply)} for ${show(command)}`);
    } else if (reply.type === 'lookReply') {
      const [shown, held] = [reply.rows.join('/'), viewOf(account).join('/')];
      if (shown !== held) this.foul('true-view', account, `was shown ${shown}, not ${held}`);
    } else if (isAction(command)) {
      this.debts.push(...consequences(account, command, reply.type === 'succeed'));
    }
  }

  private judgeNews(account: Account, reply: Reply, t: number): void {
    const first = this.debts.find(({ to }) => to === account)?.reply;
    if (first?.type === 'goal' && reply.type !== 'goal') {
      this.foul('goal-first', account, `was sent ${show(reply)} before its goal`);
    }
    const text = textOf(reply);
    const paid = this.debts.findIndex((debt) => debt.to === account && textOf(debt.reply) === text);
    const timedOut =
      reply.type === 'endOfTurn' &&
      account.match.holder === account &&
      Math.abs(this.overtimeMs(account, t)) <= this.slackMs;
    if (paid >= 0) this.debts.splice(paid, 1);
    else if (!timedOut && !UNPROMPTED.includes(reply.type)) {
      this.foul(invariantOf(reply), account, `was sent ${show(reply)} without cause`);
    }
  }

  private overtimeMs({ match }: Account, t: number): number {
    return Math.round(t - match.turnStartMs - this.runInfo.settings.turnLimit);
  }

  /** After one foul the ledger and the server no longer agree, so more would only be noise. */
  private foul(invariant: string, { peer }: Account, detail: string): void {
    if (!this.fouled) this.violate(invariant, `${peer} ${detail}`);
    this.fouled = true;
  }
}

function invariantOf({ type }: Reply): string {
  return GOVERNED_BY[type] ?? 'one-response';
}
