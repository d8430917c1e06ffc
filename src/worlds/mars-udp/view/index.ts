import type { Entry } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { Notables } from '../../engines/notables.js';
import { formatSize } from '../../engines/photos/preview.js';
import { rememberKey } from '../../engines/recent.js';
import { counted } from '../../engines/words.js';
import type { Reporter } from '../../world.js';
import type { Message, Packet } from '../codec.js';
import { succeeded, type Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { Progress } from './progress.js';
import { sceneOf } from './scene.js';
import { tellEnd, tellHalfway, tellStart } from './story.js';

/** Connections that are remembered: this many, and a few more for each bot's repeated SYNs. */
const MAX_REMEMBERED = 64;
const SYNS_A_BOT = 8;

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const bots = members.filter(({ bot }) => bot).length;
  const connections = new Map<number, Progress>();
  /** Those that a client took up, with the time of their SYN. The rest answered a repeated one. */
  const adopted = new WeakSet<Progress>();
  const openedMs = new WeakMap<Progress, number>();
  const totals = { downloads: 0, uploads: 0, failed: 0, bytes: 0, resends: 0 };
  const notables = new Notables();
  let busyMs = 0;
  let lastSent: Packet | undefined;

  const follow = (entry: Entry<Message, Note> & { type: 'sent' | 'heard' }): void => {
    const { type: way, message, host, peer, t } = entry;
    if (message.type === 'invalid') return;
    if (way === 'sent') lastSent = message;
    const fromClient = (host === 'server') === (way === 'heard');
    if (message.type === 'syn' && message.id && !fromClient && !connections.has(message.id)) {
      const progress = new Progress(host === 'server' ? peer : host, message.command);
      rememberKey(connections, message.id, progress, MAX_REMEMBERED + SYNS_A_BOT * bots);
      openedMs.set(progress, t);
    }
    const progress = connections.get(message.id);
    if (!progress) return;
    const { acked } = progress;
    progress.follow(way, message);
    tellHalfway(notables, progress, acked);
    if (!fromClient || message.type === 'rst' || adopted.has(progress)) return;
    adopted.add(progress);
    tellStart(notables, progress);
  };
  const noted = (note: Note, host: string, t: number): void => {
    if (note.type === 'promise') return;
    const progress = connections.get(note.id);
    if (note.type === 'offer') {
      if (progress) progress.size = note.size;
      return;
    }
    // A transfer is counted at the client's end, or at the server's when the clients are strangers.
    if (host === 'server' && (bots > 0 || !progress || !adopted.has(progress))) return;
    totals[succeeded(note) ? (`${note.command}s` as const) : 'failed']++;
    const tookMs = t - ((progress && openedMs.get(progress)) ?? t);
    tellEnd(notables, progress ?? new Progress(host, note.command), note, tookMs);
    if (!progress) return;
    progress.ending = note;
    totals.resends += progress.resends;
    if (!succeeded(note)) return;
    totals.bytes += progress.acked;
    busyMs += tookMs;
  };
  const goodput = (): number => Math.round((1000 * totals.bytes) / Math.max(1, busyMs));

  return {
    notable$: notables.event$,
    see(entry) {
      notables.nowMs = entry.t;
      if (entry.type === 'sent' || entry.type === 'heard') follow(entry);
      else if (entry.type === 'note') noted(entry.note, entry.host, entry.t);
      else if (entry.type === 'mishap' && entry.mishap.drop && lastSent) {
        connections.get(lastSent.id)?.lose(lastSent);
      }
    },
    achieved: () => totals.downloads + totals.uploads > 0,
    outcome: () => ({ ...totals, goodput: goodput() }),
    summary: () => [
      `${counted(totals.downloads, 'download')} and ${counted(totals.uploads, 'upload')} were completed, and ${totals.failed} failed`,
      `They carried ${formatSize(totals.bytes)}, each at ${formatSize(goodput())}/s on average, ` +
        `with ${counted(totals.resends, 'packet')} sent again`,
    ],
    scene: (selected) =>
      sceneOf(
        [...connections.values()].filter((progress) => adopted.has(progress)),
        selected,
      ),
  };
}
