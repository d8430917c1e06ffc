import type { RunInfo } from '../../checker.js';
import { remember } from '../../engines/recent.js';
import type { Reporter } from '../../world.js';
import { fromWire, isLine, lineByLine, type IrcLine, type Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import { fold } from '../rules/index.js';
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
    const { type } = line;
    const [target = '', text = ''] = line.params;
    const isPublic = CHANNEL_EVENTS.has(type) ? /^[#&]/.test(target) : /^(QUIT|NICK)$/.test(type);
    if (!isPublic || /^\x01(?!ACTION)/.test(text)) return;
    const said = narrate(line);
    const where = type === 'PRIVMSG' ? `${fromWire(fold(target))} ` : '';
    const field = said.from === undefined ? 'text' : 'from';
    remember(this.lines, { ...said, [field]: where + said[field] }, MAX_LINES);
  }
}

export function reporter({ members }: RunInfo): Reporter<Message, Note> {
  const traffic = { said: 0, delivered: 0, links: 0, splits: 0, collisions: 0, kicks: 0 };
  const counts = { ...traffic, ctcpReplies: 0, dccChats: 0, dccFiles: 0 };
  const servers = new Set(members.filter(({ bot }) => bot === undefined).map(({ name }) => name));
  const logs = new Map(members.slice(0, MAX_LOGS).map(({ name }) => [name, new ChannelLog()]));
  /** The first server, or with none in the run, the first bot. */
  const first = members[0]?.name ?? '';
  const tree = new ServerTree();

  const seeNote = (host: string, note: Note): void => {
    if (note.type === 'collision') counts.collisions++;
    else if (note.type === 'chatted') counts.dccChats++;
    else if (note.type === 'row' && host === first) {
      tree.see(note);
      if (note.table === 'servers' && note.value !== '') counts[note.value ? 'links' : 'splits']++;
    }
  };
  // A client's line has no prefix, and one to a client has a whole address: links carry neither.
  const seeLine = (host: string, isSent: boolean, line: IrcLine): void => {
    const { type, prefix, params } = line;
    const isDownward = servers.has(host) === isSent;
    if (isDownward ? !prefix?.includes('!') : prefix) return;
    if (isDownward) logs.get(host)?.see(line);
    // Traffic is counted at the servers, or at the bots when their server is not in the run.
    if (servers.size > 0 && !servers.has(host)) return;
    if (type === 'PRIVMSG') counts[isDownward ? 'delivered' : 'said']++;
    else if (type === 'KICK' && !isDownward) counts.kicks++;
    else if (type === 'NOTICE' && isDownward && params[1]?.startsWith('\x01')) counts.ctcpReplies++;
  };

  return {
    see: lineByLine((entry) => {
      if (entry.type === 'note') seeNote(entry.host, entry.note);
      else if (entry.type === 'file') counts.dccFiles++;
      else if (entry.type === 'stop' && entry.host === first) tree.clear();
      else if ('message' in entry && isLine(entry.message))
        seeLine(entry.host, entry.type === 'sent', entry.message);
    }),
    outcome: () => ({ ...counts }),
    achieved: () => counts.delivered > 0,
    summary: () => [
      `messages said: ${counts.said}, delivered: ${counts.delivered}, kicks: ${counts.kicks}`,
      `servers linked: ${counts.links}, split off: ${counts.splits}, nickname collisions: ${counts.collisions}`,
      `CTCP replies: ${counts.ctcpReplies}, DCC chats: ${counts.dccChats}, DCC files: ${counts.dccFiles}`,
    ],
    scene(selected = first) {
      const host = logs.has(selected) ? selected : first;
      const lines = logs.get(host)?.lines ?? [];
      const log = { kind: 'conversation', title: `The channels, at ${host}`, lines } as const;
      return servers.size > 0 ? [log, tree.panel()] : [log];
    },
  };
}
