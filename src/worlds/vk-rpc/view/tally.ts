import type { Entry } from '../../../actors/journal.js';
import type { Member } from '../../checker.js';
import { remember, rememberKey } from '../../engines/recent.js';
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
  calls = 0;
  served = 0;
  shutdowns = 0;
  private readonly hasBots: boolean;

  constructor(members: readonly Member<Settings>[]) {
    this.rows = new Map(
      members.map((member) => [member.name, { ...member, state: 'waiting', open: 0, ended: 0 }]),
    );
    this.hasBots = members.some(({ bot }) => bot);
  }

  see(entry: Entry<Message, Note>): void {
    const row = entry.type === 'event' ? undefined : this.rows.get(entry.host);
    if (!row) return;
    if (entry.type === 'note') this.count(row, entry.note, entry.t);
    else if (entry.type === 'blame') this.tell(row, `${entry.peer}: ${entry.rule}`, 'bad');
    else if (entry.type === 'finish' && row.bot) row.state = 'done';
    else if (entry.type === 'start') {
      if (row.state === 'down') this.tell(row, 'is back', 'good');
      row.state = 'up';
    } else if (entry.type === 'stop') {
      this.tell(row, entry.crashed ? 'crashed' : 'stopped', entry.crashed ? 'bad' : 'warn');
      row.state = 'down';
      row.open = 0;
    }
  }

  private count(row: Row, note: Note, nowMs: number): void {
    if (note.type === 'leaving') {
      this.shutdowns++;
      row.state = 'draining';
      this.tell(row, `drains ${row.open} requests`, 'warn');
    } else if (note.type === 'took' || (note.type === 'asked' && row.bot)) {
      row.open++;
      if (row.bot) this.calls++;
    } else if (note.type === 'settled') {
      row.open--;
      if (note.how === 'answered' && row.peers.length === 0) this.served++;
      if (note.how === 'answered' && !this.hasBots) this.mark(nowMs);
    } else if (note.type === 'ended' && row.bot) {
      const ending = endingOf(note.outcome);
      row.open--;
      row.ended++;
      this.endings[ending]++;
      if (ending === 'answered') this.mark(nowMs);
      if (note.outcome.type === 'error' && ending !== 'timedOut') {
        this.tell(row, note.outcome.text, 'bad');
      }
    }
  }

  private mark(nowMs: number): void {
    const slot = Math.floor(nowMs / SLOT_MS);
    rememberKey(this.slots, slot, (this.slots.get(slot) ?? 0) + 1, MAX_SLOTS);
  }

  private tell({ name }: Row, text: string, tone: Tone): void {
    remember(this.news, { from: name, text, tone }, MAX_NEWS);
  }
}
