import { type Message, fromWire, isLine, type IrcLine } from '../codec/index.js';
import { fold } from '../rules/index.js';
import { remember } from '../../engines/recent.js';
import type { Scene } from '../../scene.js';
import type { Reporter, RunInfo } from '../../world.js';
import { lineByLine } from '../codec/batch.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { narrate, type ConversationLine } from './narration.js';
import { ServerTree } from './tree.js';

const MAX_LINES = 100;
const MAX_LOGS = 200;
const CHANNEL_EVENTS = new Set(['PRIVMSG', 'JOIN', 'PART', 'KICK', 'TOPIC', 'MODE']);

/** The channels as a bot hears them, or as a server tells them to its clients. */
class ChannelLog {
  readonly lines: ConversationLine[] = [];
  private last: IrcLine | undefined;

  see(line: IrcLine): void {
    // A server sends one line to many members.
    if (line === this.last) return;
    this.last = line;
    const {
      type,
      params: [target = '', text = ''],
    } = line;
    const isPublic = CHANNEL_EVENTS.has(type)
      ? /^[#&]/.test(target)
      : type === 'QUIT' || type === 'NICK';
    if (!isPublic || /^\x01(?!ACTION)/.test(text)) return;
    const said = narrate(line);
    const where = type === 'PRIVMSG' ? `${fromWire(fold(target))} ` : '';
    const placed =
      said.from === undefined ? { text: where + said.text } : { from: where + said.from };
    remember(this.lines, { ...said, ...placed }, MAX_LINES);
  }
}

class IrcReporter implements Reporter<Message, Note> {
  private readonly counts = {
    said: 0,
    delivered: 0,
    links: 0,
    splits: 0,
    collisions: 0,
    kicks: 0,
    ctcpReplies: 0,
    dccChats: 0,
    dccFiles: 0,
  };
  private readonly servers: ReadonlySet<string>;
  /** The first server, or with none in the run, the first bot. */
  private readonly first: string;
  private readonly logs: ReadonlyMap<string, ChannelLog>;
  private readonly tree = new ServerTree();

  constructor({ members }: RunInfo<Settings>) {
    this.servers = new Set(members.filter(({ bot }) => bot === undefined).map(({ name }) => name));
    this.logs = new Map(members.slice(0, MAX_LOGS).map(({ name }) => [name, new ChannelLog()]));
    this.first = members[0]?.name ?? '';
  }

  readonly see = lineByLine((entry) => {
    if (entry.type === 'note') this.seeNote(entry.host, entry.note);
    else if (entry.type === 'file') this.counts.dccFiles++;
    else if (entry.type === 'stop' && entry.host === this.first) this.tree.clear();
    else if ('message' in entry && isLine(entry.message))
      this.seeLine(entry.host, entry.type === 'sent', entry.message);
  });

  outcome(): Record<string, number> {
    return { ...this.counts };
  }

  summary(): string[] {
    const { said, delivered, links, splits, collisions, kicks, ctcpReplies, dccChats, dccFiles } =
      this.counts;
    return [
      `messages said: ${said}, delivered: ${delivered}, kicks: ${kicks}`,
      `servers linked: ${links}, split off: ${splits}, nickname collisions: ${collisions}`,
      `CTCP replies: ${ctcpReplies}, DCC chats: ${dccChats}, DCC files: ${dccFiles}`,
    ];
  }

  scene(selected: string | undefined): Scene {
    const host = selected !== undefined && this.logs.has(selected) ? selected : this.first;
    const lines = this.logs.get(host)?.lines ?? [];
    const conversation = {
      kind: 'conversation',
      title: `The channels, at ${host}`,
      lines,
    } as const;
    return this.servers.size > 0 ? [conversation, this.tree.panel()] : [conversation];
  }

  private seeNote(host: string, note: Note): void {
    if (note.type === 'collision') this.counts.collisions++;
    else if (note.type === 'chatted') this.counts.dccChats++;
    else if (note.type === 'row' && host === this.first) {
      this.tree.see(note);
      if (note.table === 'servers' && note.value !== '')
        this.counts[note.value ? 'links' : 'splits']++;
    }
  }

  /** A client's line has no prefix, and one to a client has a whole address: links carry neither. */
  private seeLine(host: string, isSent: boolean, line: IrcLine): void {
    const { counts, servers, logs } = this;
    const { type, prefix, params } = line;
    const isDownward = servers.has(host) === isSent;
    if (isDownward ? !prefix?.includes('!') : prefix) return;
    if (isDownward) logs.get(host)?.see(line);
    // Traffic is counted at the servers, or at the bots when their server is not in the run.
    if (servers.size > 0 && !servers.has(host)) return;
    if (type === 'PRIVMSG') counts[isDownward ? 'delivered' : 'said']++;
    else if (type === 'KICK' && !isDownward) counts.kicks++;
    else if (type === 'NOTICE' && isDownward && params[1]?.startsWith('\x01')) counts.ctcpReplies++;
  }
}

export function reporter(runInfo: RunInfo<Settings>): Reporter<Message, Note> {
  return new IrcReporter(runInfo);
}
