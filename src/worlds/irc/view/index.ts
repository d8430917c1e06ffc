import type { RunInfo } from '../../checker.js';
import { formatSize } from '../../engines/photos/preview.js';
import { remember } from '../../engines/recent.js';
import { counted, times } from '../../engines/words.js';
import type { Reporter } from '../../world.js';
import { fromWire, isLine, lineByLine, type IrcLine, type Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import { fold } from '../rules/index.js';
import { narrate, type ConversationLine } from './narration.js';
import { ChannelStory, LinkStory, NetworkNotables } from './story.js';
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
  const notables = new NetworkNotables();
  const channels = new ChannelStory(notables, servers.size > 0);
  const links = new Map(Array.from(servers, (name) => [name, new LinkStory(notables, name)]));

  const seeNote = (host: string, note: Note): void => {
    if (note.type === 'row') links.get(host)?.see(note);
    if (note.type === 'collision') {
      counts.collisions++;
      const text = `two users had the nickname ${fromWire(note.nick)}, and both were disconnected`;
      notables.routine('nickname collisions', { text, tone: 'warn', member: host }, 4);
    } else if (note.type === 'chatted') {
      counts.dccChats++;
      notables.routine(
        'direct chats',
        { text: `${host} had a direct (DCC) chat`, member: host },
        4,
      );
    } else if (note.type === 'row' && host === first) {
      tree.see(note);
      if (note.table === 'servers' && note.value !== '') counts[note.value ? 'links' : 'splits']++;
    }
  };
  const seeFile = (member: string, name: string, size: number): void => {
    counts.dccFiles++;
    const text = `${member} received the file ${name} (${formatSize(size)}) by DCC`;
    notables.routine('files', { text, tone: 'good', member }, 4);
  };
  // A client's line has no prefix, and one to a client has a whole address: links carry neither.
  const seeLine = (host: string, isSent: boolean, line: IrcLine): void => {
    const { type, prefix, params } = line;
    const isDownward = servers.has(host) === isSent;
    if (isDownward ? !prefix?.includes('!') : prefix) return;
    if (isDownward) logs.get(host)?.see(line);
    // Traffic is counted at the servers, or at the bots when their server is not in the run.
    if (servers.size > 0 && !servers.has(host)) return;
    if (isDownward && type !== 'PRIVMSG' && notables.event$.observed) channels.see(line);
    if (type === 'PRIVMSG') counts[isDownward ? 'delivered' : 'said']++;
    else if (type === 'KICK' && !isDownward) counts.kicks++;
    else if (type === 'NOTICE' && isDownward && params[1]?.startsWith('\x01')) counts.ctcpReplies++;
  };

  return {
    notable$: notables.event$,
    see: lineByLine((entry) => {
      notables.nowMs = entry.t;
      if (entry.type === 'event' || entry.type === 'heard') links.get(entry.host)?.beginTurn();
      if (entry.type === 'note') seeNote(entry.host, entry.note);
      else if (entry.type === 'file') seeFile(entry.host, entry.name, entry.size);
      else if (entry.type === 'stop' && entry.host === first) tree.clear();
      else if ('message' in entry && isLine(entry.message))
        seeLine(entry.host, entry.type === 'sent', entry.message);
    }),
    outcome: () => ({ ...counts }),
    achieved: () => counts.delivered > 0,
    summary: () => [
      `Users sent ${counted(counts.said, 'message')}, received ${counts.delivered}, and gave ${counted(counts.kicks, 'kick')}`,
      ...(servers.size > 1 || counts.links > 0
        ? [
            `The network of ${first} gained a server ${times(counts.links)} and lost one ${times(counts.splits)}; servers found ${counted(counts.collisions, 'nickname collision')}`,
          ]
        : []),
      `Between clients: ${counted(counts.ctcpReplies, 'CTCP answer')}, ${counted(counts.dccChats, 'DCC chat')} and ${counted(counts.dccFiles, 'DCC file')}`,
    ],
    scene(selected = first) {
      const host = logs.has(selected) ? selected : first;
      const lines = logs.get(host)?.lines ?? [];
      const log = { kind: 'conversation', title: `The channels, at ${host}`, lines } as const;
      return servers.size > 0 ? [log, tree.panel()] : [log];
    },
  };
}
