import type { Entry } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { Notables } from '../../engines/notables.js';
import { formatSize } from '../../engines/photos/preview.js';
import { remember, rememberKey } from '../../engines/recent.js';
import { counted, countLine } from '../../engines/words.js';
import type { Conversation } from '../../scene.js';
import type { Reporter } from '../../world.js';
import type { Message } from '../codec.js';
import type { Note, SessionResult } from '../notes.js';
import type { Settings } from '../settings.js';
import { Progress, sceneOf } from './scene.js';
import { tellLoss, tellReply } from './story.js';

/** Beyond the run's own robots, the strangers whose sessions are remembered. */
const MAX_STRANGERS = 64;
const MAX_LINES = 50;
const MAX_LINE_BYTES = 120;

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const robots = members.filter(({ bot }) => bot).length;
  // What has arrived says more than what has been sent, so the satellite's end is preferred.
  const atSatellite = robots < members.length;
  const sessions = new Map<string, Progress>();
  const lines: Conversation['lines'][number][] = [];
  const results: Record<SessionResult, number> = { delivered: 0, refused: 0, lost: 0, failed: 0 };
  const totals = { photos: 0, bytes: 0, damaged: 0, infos: 0 };
  const notables = new Notables();

  const follow = (progress: Progress, message: Message): void => {
    progress.follow(message);
    tellReply(notables, progress, message);
    if (message.type === 'info' && message.first) {
      const text = message.bytes.toString('utf8', 0, MAX_LINE_BYTES);
      remember(lines, { from: progress.name, text }, MAX_LINES);
    } else if (message.type === 'badChecksum') {
      totals.damaged++;
    } else if (message.type === 'ok' && progress.asked === 'info') {
      totals.infos++;
    } else if (message.type === 'ok' && progress.asked === 'photo') {
      totals.photos++;
      totals.bytes += progress.photo?.length ?? 0;
    }
  };
  const watch = (entry: Entry<Message, Note> & { peer: string }): void => {
    const name = atSatellite ? entry.peer : entry.host;
    const progress = sessions.get(name);
    if (entry.type === 'open')
      rememberKey(sessions, name, new Progress(name), robots + MAX_STRANGERS);
    else if (progress && entry.type === 'close') {
      tellLoss(notables, progress, entry.by);
      progress.close();
    } else if (progress && 'message' in entry) follow(progress, entry.message);
  };

  return {
    notable$: notables.event$,
    see(entry) {
      notables.nowMs = entry.t;
      if (entry.type === 'note' && entry.note.type === 'visit') results[entry.note.result]++;
      else if ('link' in entry && (entry.host === 'server') === atSatellite) watch(entry);
    },
    outcome: () => ({ robots, ...results, ...totals }),
    achieved: () => totals.photos + totals.infos > 0,
    summary() {
      const { photos, bytes, damaged, infos } = totals;
      const { refused, lost, failed } = results;
      return [
        `The satellite stored ${counted(photos, 'photo')} (${formatSize(bytes)}) and ${counted(infos, 'sensor line')}`,
        ...countLine(damaged, 'photo', 'had a wrong checksum'),
        ...countLine(refused, 'intruder', 'got the error that was due'),
        ...countLine(lost, 'robot', 'lost the connection'),
        ...countLine(failed, 'robot', 'got a wrong reply'),
      ];
    },
    scene: (selected) => sceneOf([...sessions.values()], selected, lines),
  };
}
