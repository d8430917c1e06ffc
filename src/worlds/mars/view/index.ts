import type { Entry } from '../../../actors/journal.js';
import { formatSize } from '../../engines/photos/preview.js';
import { remember, rememberKey } from '../../engines/recent.js';
import type { Conversation } from '../../scene.js';
import type { Reporter, RunInfo } from '../../world.js';
import type { Message } from '../codec/messages.js';
import type { Note, VisitResult } from '../notes.js';
import type { Settings } from '../settings.js';
import { Visit } from './progress.js';
import { sceneOf } from './scene.js';

/** Beyond the run's own robots, the strangers whose visits are remembered. */
const MAX_STRANGERS = 64;
const MAX_LINES = 50;
const MAX_LINE_BYTES = 120;

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const robots = members.filter(({ bot }) => bot).length;
  // What has arrived says more than what has been sent, so the satellite's end is preferred.
  const atSatellite = robots < members.length;
  const visits = new Map<string, Visit>();
  const lines: Conversation['lines'][number][] = [];
  const results: Record<VisitResult, number> = { delivered: 0, refused: 0, lost: 0, failed: 0 };
  const totals = { photos: 0, bytes: 0, damaged: 0, infos: 0 };

  const follow = (visit: Visit, message: Message): void => {
    visit.follow(message);
    if (message.type === 'info' && message.first) {
      const text = message.bytes.toString('utf8', 0, MAX_LINE_BYTES);
      remember(lines, { from: visit.name, text }, MAX_LINES);
    } else if (message.type === 'badChecksum') {
      totals.damaged++;
    } else if (message.type === 'ok' && visit.asked === 'info') {
      totals.infos++;
    } else if (message.type === 'ok' && visit.asked === 'photo') {
      totals.photos++;
      totals.bytes += visit.photo?.length ?? 0;
    }
  };
  const watch = (entry: Entry<Message, Note> & { peer: string }): void => {
    const name = atSatellite ? entry.peer : entry.host;
    if (entry.type === 'open') rememberKey(visits, name, new Visit(name), robots + MAX_STRANGERS);
    const visit = visits.get(name);
    if (visit && (entry.type === 'sent' || entry.type === 'heard')) follow(visit, entry.message);
    else if (entry.type === 'close') visit?.close();
  };

  return {
    see(entry) {
      if (entry.type === 'note' && entry.note.type === 'visit') results[entry.note.result]++;
      else if ('link' in entry && (entry.host === 'server') === atSatellite) watch(entry);
    },
    outcome: () => ({ robots, ...results, ...totals }),
    summary() {
      const { photos, bytes, damaged, infos } = totals;
      const { refused, lost, failed } = results;
      return [
        `${photos} photos (${formatSize(bytes)}) and ${infos} sensor lines were stored`,
        ...(damaged ? [`${damaged} damaged photos were turned down`] : []),
        ...(refused ? [`${refused} intruders got the error that they had earned`] : []),
        ...(lost ? [`${lost} robots lost the connection`] : []),
        ...(failed ? [`${failed} robots got a wrong reply`] : []),
      ];
    },
    scene: (selected) => sceneOf([...visits.values()], selected, lines),
  };
}
