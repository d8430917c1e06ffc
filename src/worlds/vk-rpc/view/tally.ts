import type { Entry } from '../../../actors/journal.js';
import type { Member } from '../../checker.js';
import { Notables } from '../../engines/notables.js';
import { remember, rememberKey } from '../../engines/recent.js';
import { counted } from '../../engines/words.js';
import type { Tone } from '../../scene.js';
import type { Message } from '../codec/index.js';
import { ERROR, type Outcome } from '../codec/rpc/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';

const MAX_NEWS = 50;
export const SLOT_MS = 250;
const MAX_SLOTS = 100;

export interface Row extends Member<Settings> {
  state: 'waiting' | 'up' | 'draining' | 'down' | 'done';
  /** A bot's calls, or the requests that a server has taken. */
  open: number;
  /** A bot's calls that are over. */
  ended: number;
  /** Those of them that were answered. */
  answered: number;
}

export function endingOf(outcome: Outcome): keyof Tally['endings'] {
  if (outcome.type !== 'error') return outcome.type === 'result' ? 'answered' : 'cancelled';
  const { code } = outcome;
  if (code === ERROR.timeout || code === ERROR.serverTimeout) return 'timedOut';
  return code === ERROR.lost || code === ERROR.noConnection ? 'lost' : 'failed';
}

/** Counts calls where bots make them, and requests where servers take them. */
export class Tally {
  readonly rows: ReadonlyMap<string, Row>;
  readonly endings = { answered: 0, cancelled: 0, timedOut: 0, lost: 0, failed: 0 };
  /** Answers in each slot of time. */
  readonly slots = new Map<number, number>();
  readonly news: { from: string; text: string; tone: Tone }[] = [];
  readonly notables = new Notables();
  calls = 0;
  served = 0;
  shutdowns = 0;
  private readonly hasBots: boolean;

  constructor(members: readonly Member<Settings>[]) {
    this.rows = new Map(
      members.map((member) => [
        member.name,
        { ...member, state: 'waiting', open: 0, ended: 0, answered: 0 },
      ]),
    );
    this.hasBots = members.some(({ bot }) => bot);
  }

  see(entry: Entry<Message, Note>): void {
    const row = entry.type === 'event' ? undefined : this.rows.get(entry.host);
    if (!row) return;
    this.notables.nowMs = entry.t;
    if (entry.type === 'note') this.count(row, entry.note, entry.t);
    else if (entry.type === 'blame') {
      this.tell(row, `${entry.peer}: ${entry.rule}`, 'bad');
      this.mention(
        'broken rules',
        row,
        `found that ${entry.peer} broke a rule: ${entry.rule}`,
        'bad',
      );
    } else if (entry.type === 'finish' && row.bot) {
      row.state = 'done';
      const calls = `${row.answered} of ${counted(row.ended, 'call')} answered`;
      const { ok, text } = entry.verdict;
      const did = row.ended > 0 ? `finished with ${calls}` : `finished: ${text}`;
      this.mention('finished clients', row, did, ok ? 'good' : 'bad');
    } else if (entry.type === 'start') {
      if (row.state === 'down') this.tell(row, 'is back', 'good');
      row.state = 'up';
    } else if (entry.type === 'stop') {
      this.tell(row, entry.crashed ? 'crashed' : 'stopped', entry.crashed ? 'bad' : 'warn');
      if (row.state === 'draining' && !entry.crashed)
        this.mention(
          'stops',
          row,
          `stopped with ${counted(row.open, 'request')} unanswered`,
          'info',
        );
      row.state = 'down';
      row.open = 0;
    }
  }

  private count(row: Row, note: Note, nowMs: number): void {
    if (note.type === 'leaving') {
      this.shutdowns++;
      row.state = 'draining';
      const open = counted(row.open, 'request');
      this.tell(row, `is shutting down, with ${open} to answer`, 'warn');
      this.mention('shutdowns', row, `began to shut down, with ${open} still to answer`, 'warn');
    } else if (note.type === 'took' || (note.type === 'asked' && row.bot)) {
      row.open++;
      if (row.bot) this.calls++;
    } else if (note.type === 'settled') {
      row.open--;
      if (note.how === 'answered' && row.peers.length === 0 && ++this.served === 1)
        this.mention('answers', row, `answered its first request, from ${note.peer}`, 'good');
      if (note.how === 'answered' && !this.hasBots) this.mark(nowMs);
    } else if (note.type === 'ended' && row.bot) {
      const ending = endingOf(note.outcome);
      row.open--;
      row.ended++;
      this.endings[ending]++;
      if (ending === 'answered') {
        row.answered++;
        this.mark(nowMs);
      } else if (note.outcome.type === 'error') {
        this.mention('failed calls', row, `had a call fail: ${note.outcome.text}`, 'warn');
      }
      if (note.outcome.type === 'error' && ending !== 'timedOut') {
        this.tell(row, note.outcome.text, 'bad');
      }
    }
  }

  private mark(nowMs: number): void {
    const slot = Math.floor(nowMs / SLOT_MS);
    rememberKey(this.slots, slot, (this.slots.get(slot) ?? 0) + 1, MAX_SLOTS);
  }

  private mention(kind: string, { name: member }: Row, did: string, tone: Tone): void {
    this.notables.routine(kind, { text: `${member} ${did}`, tone, member });
  }

  private tell({ name }: Row, text: string, tone: Tone): void {
    remember(this.news, { from: name, text, tone }, MAX_NEWS);
  }
}
