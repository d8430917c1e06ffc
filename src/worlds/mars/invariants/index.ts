import type { Entry } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import { CRLF, REPLIES, type Message } from '../codec/messages.js';
import type { Note } from '../notes.js';
import { DEADLINE_MS } from '../rules.js';
import type { Settings } from '../settings.js';
import { Referee, type Due } from './model.js';

const REAL_SLACK_MS = 500;

/** One connection, at the satellite's end. */
class Audit {
  readonly referee = new Referee();
  /** The satellite has said its last word, or had no room. */
  mayClose = false;
  private readonly stored = new Set<Due>();

  constructor(
    readonly violate: Violate,
    private readonly deadlineMs: number,
    private readonly slackMs: number,
  ) {}

  /** Replies take no time, so none is owed when anything else happens. */
  settle(nowMs: number): void {
    const [late] = this.referee.due.splice(0);
    if (this.mayClose) return;
    if (late) this.violate('right-reply', `got no ${REPLIES[late.reply]} at byte ${late.atByte}`);
    if (nowMs > this.deadlineMs + this.slackMs) this.violate('time-out', 'got no 502 after 45 s');
  }

  store(name: string, bytes: Buffer | undefined): void {
    const due = this.referee.due.find((each) => each.photo && !this.stored.has(each));
    if (!due?.photo) return this.violate('no-other-file', `left ${name}, with no sound photo`);
    this.stored.add(due);
    if (!bytes?.equals(due.photo)) this.violate('stored-whole', `sent a photo that is not ${name}`);
  }

  reply(bytes: Buffer, nowMs: number): void {
    const text = bytes.toString('latin1');
    if (text === REPLIES.timeout + CRLF) {
      this.settle(nowMs);
      this.mayClose = true;
      if (nowMs < this.deadlineMs - this.slackMs) this.violate('time-out', 'got 502 before 45 s');
      return;
    }
    const due = this.referee.due.shift();
    this.mayClose = this.referee.isOver && this.referee.due.length === 0;
    if (!due || text !== REPLIES[due.reply] + CRLF) {
      const wanted = due ? `${REPLIES[due.reply]} at byte ${due.atByte}` : 'nothing';
      this.violate('right-reply', `got ${quoted(bytes)} where the spec has ${wanted}`);
    } else if (due.photo && !this.stored.delete(due)) {
      this.violate('stored-whole', 'got 202 for a photo that has no file');
    }
  }
}

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const audits = new Map<string, Audit>();
  /** A file, or the lack of room for one, belongs to the connection that was read last. */
  let reading: Audit | undefined;

  const atSatellite = (entry: Entry<Message, Note>): void => {
    const audit = 'link' in entry ? audits.get(entry.link) : reading;
    if (entry.type === 'open') {
      const foul: Violate = (invariant, detail) => violate(invariant, `${entry.peer} ${detail}`);
      audits.set(
        entry.link,
        new Audit(foul, entry.t + DEADLINE_MS, runInfo.real ? REAL_SLACK_MS : 0),
      );
    } else if (entry.type === 'stop') {
      audits.clear();
    } else if (entry.type === 'file') {
      audit?.store(entry.name, entry.bytes);
    } else if (!audit) {
      return;
    } else if (entry.type === 'read') {
      if (audit.mayClose) audit.violate('right-reply', 'was still served after its last reply');
      audit.settle(entry.t);
      audit.referee.robotSent(entry.bytes);
      reading = audit;
    } else if (entry.type === 'sent') {
      audit.reply(entry.bytes, entry.t);
    } else if (entry.type === 'note') {
      audit.mayClose = true;
    } else if (entry.type === 'close') {
      audits.delete(entry.link);
      audit.settle(entry.t);
      if (entry.by === 'self' && !audit.mayClose) audit.violate('right-reply', 'was hung up on');
    }
  };

  return {
    see(entry) {
      if (entry.host === 'server') atSatellite(entry);
      else if (entry.type === 'note' && entry.note.type === 'visit') {
        const { result, text } = entry.note;
        if (result === 'failed') violate('earned-reply', `${entry.host} ${text}`);
      }
    },
    end(nowMs) {
      for (const audit of audits.values()) audit.settle(nowMs);
    },
  };
}
