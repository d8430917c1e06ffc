import type { Entry } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { TOO_LONG } from '../codec/index.js';
import {
  ERRORS,
  isResponse,
  nameKey,
  noticeFor,
  type Invalid,
  type Message,
  type Request,
  type Response,
  type State,
} from '../codec/messages.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings/index.js';
import { WorldModel, type RobotModel } from './model.js';

const REAL_SLACK_MS = 1000;
const NEWLINE = 0x0a;

interface Client {
  readonly peer: string;
  readonly team: Set<RobotModel>;
  /** Whole lines that were read and have had no reply. */
  unanswered: number;
  request?: Request | Invalid;
}

/** Checks the server's end of every connection, where the order of all that happens is known. */
export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  return new ServerChecker(runInfo, violate);
}

/** Pairs requests with replies for the model, and hits with the messages that tell of them. */
class ServerChecker implements Checker<Message, Note> {
  private readonly clients = new Map<string, Client>();
  private model: WorldModel | undefined;
  private reading: Client | undefined;
  private readonly notices: string[] = [];

  constructor(
    private readonly runInfo: RunInfo<Settings>,
    private readonly violate: Violate,
  ) {}

  see(entry: Entry<Message, Note>): void {
    if (entry.host !== 'server' || entry.type === 'event') return;
    if (entry.type === 'note') return this.noted(entry.note, entry.t);
    if (entry.type === 'stop') return this.clients.clear();
    if (entry.type === 'open') {
      this.clients.set(entry.link, { peer: entry.peer, team: new Set(), unanswered: 0 });
    }
    const client = 'link' in entry && this.clients.get(entry.link);
    if (!client) return;
    if (entry.type === 'read') {
      this.end();
      this.reading = client;
      for (const byte of entry.bytes) if (byte === NEWLINE) client.unanswered++;
    } else if (entry.type === 'heard' && !isResponse(entry.message)) {
      client.request = entry.message;
    } else if (entry.type === 'sent' && isResponse(entry.message)) {
      this.sent(client, entry.message, entry.t);
    } else if (entry.type === 'close') {
      client.unanswered = 0;
      for (const robot of client.team) this.model?.remove(robot);
      this.clients.delete(entry.link);
    }
  }

  /** The server owes nothing between one read and the next. */
  end(): void {
    const { reading } = this;
    if (reading && reading.unanswered > 0) {
      this.violate('one-reply', `a request of ${reading.peer} got no reply`);
      reading.unanswered = 0;
    }
    const [hits, notices] = [this.model?.hits.splice(0) ?? [], this.notices.splice(0)];
    if (hits.length + notices.length === 0) return;
    const owed = this.runInfo.settings.notifyHits ? hits : [];
    const due = owed
      .map(({ name, state }) => condition(name, state))
      .sort()
      .join(', ');
    const sent = notices.sort().join(', ');
    if (due !== sent) this.violate('hit-is-told', `the hits were (${due}), the messages (${sent})`);
  }

  private sent(client: Client, response: Response, nowMs: number): void {
    const victim = noticeFor(response);
    if (victim !== undefined && response.type === 'ok') {
      return void this.notices.push(condition(victim, response.state));
    }
    const { request, peer } = client;
    const text = response.type === 'error' ? response.message : response.type;
    client.request = undefined;
    // A full server, and a line without end, are answered before the close that follows.
    if (request === TOO_LONG || (!request && text === ERRORS.noSpace)) return;
    if (!request || client.unanswered === 0) {
      return this.violate('one-reply', `${peer} got "${text}" when no request was waiting`);
    }
    client.unanswered--;
    if (request.type !== 'invalid') this.model?.answered(client.team, request, response, nowMs);
    else if (text !== ERRORS[request.refusal]) {
      this.violate('right-reply', `${peer} got "${text}", not "${ERRORS[request.refusal]}"`);
    }
  }

  private noted(note: Note, nowMs: number): void {
    const { settings, real } = this.runInfo;
    if (note.type === 'layout') {
      this.model = new WorldModel(note.layout, settings, real ? REAL_SLACK_MS : 0, this.violate);
      return;
    }
    const robot = this.model?.robots.get(nameKey(note.robot));
    if (!robot) return this.violate('dead-do-nothing', `${note.robot} ${note.type} after it left`);
    if (note.type === 'finished') return this.model?.finished(robot, note.state, nowMs);
    this.model?.remove(robot);
    this.model?.hits.push({ name: robot.name, state: { ...robot.state, status: 'DEAD' } });
  }
}

function condition(name: string, { status, shields }: Partial<State>): string {
  return status === 'DEAD' ? `${name} dead` : `${name} with ${shields} shields`;
}
