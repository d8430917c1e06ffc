import type { Entry } from '../../../actors/journal.js';
import { quoted } from '../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { CRLF, REPLIES, type Message } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { SessionModel, type DueReply } from './model.js';

const DEADLINE_MS = 45_000;
const REAL_SLACK_MS = 500;

/** One connection, at the satellite's end. */
class SessionChecker {
  readonly model = new SessionModel();
  /** The satellite has said its last word, or had no room. */
  mayClose = false;
  private readonly stored = new Set<DueReply>();

  constructor(
    readonly violate: Violate,
    private readonly deadlineMs: number,
    private readonly slackMs: number,
  ) {}

  /** Replies take no time, so none is owed when anything else happens. */
  settle(nowMs: number): void {
    const [late] = this.model.due.splice(0);
    if (this.mayClose) return;
    if (late) this.violate('right-reply', `got no ${REPLIES[late.reply]} at byte ${late.atByte}`);
    if (nowMs > this.deadlineMs + this.slackMs) this.violate('time-out', 'got no 502 after 45 s');
  }

  store(name: string, bytes: Buffer | undefined): void {
    const due = this.model.due.find((each) => each.photo && !this.stored.has(each));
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
    const due = this.model.due.shift();
    this.mayClose = this.model.isOver && this.model.due.length === 0;
    if (!due || text !== REPLIES[due.reply] + CRLF) {
      const wanted = due ? `${REPLIES[due.reply]} at byte ${due.atByte}` : 'nothing';
      this.violate('right-reply', `got ${quoted(bytes)} where the spec has ${wanted}`);
    } else if (due.photo && !this.stored.delete(due)) {
      this.violate('stored-whole', 'got 202 for a photo that has no file');
    }
  }
}

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const slackMs = runInfo.real ? REAL_SLACK_MS : 0;
  const checkers = new Map<string, SessionChecker>();
  /** A file, or the lack of room for one, belongs to the connection that was read last. */
  let reading: SessionChecker | undefined;

  const atSatellite = (entry: Entry<Message, Note>): void => {
    const checker = 'link' in entry ? checkers.get(entry.link) : reading;
    if (entry.type === 'open') {
      const here: Violate = (invariant, detail) => violate(invariant, `${entry.peer} ${detail}`);
      checkers.set(entry.link, new SessionChecker(here, entry.t + DEADLINE_MS, slackMs));
    } else if (entry.type === 'stop') {
      checkers.clear();
    } else if (entry.type === 'file') {
      checker?.store(entry.name, entry.bytes);
    } else if (!checker) {
      return;
    } else if (entry.type === 'read') {
      if (checker.mayClose) checker.violate('right-reply', 'was still served after its last reply');
      checker.settle(entry.t);
      checker.model.robotSent(entry.bytes);
      reading = checker;
    } else if (entry.type === 'sent') {
      checker.reply(entry.bytes, entry.t);
    } else if (entry.type === 'note') {
      checker.mayClose = true;
    } else if (entry.type === 'close') {
      checkers.delete(entry.link);
      checker.settle(entry.t);
      if (entry.by === 'self' && !checker.mayClose)
        checker.violate('right-reply', 'was hung up on');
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
      for (const checker of checkers.values()) checker.settle(nowMs);
    },
  };
}
