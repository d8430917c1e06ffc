import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Reporter } from '../../../world.js';
import { formatSize } from '../../photos/preview.js';
import { counted } from '../../words.js';
import { ChatView } from './chat-view.js';

/** A chat world's reporter. `follow` posts to the view what each entry of the journal means. */
export function chatReporter<M extends Tagged, N extends Tagged>(
  follow: (entry: Entry<M, N>, view: ChatView) => void,
  seesAll = false,
): Reporter<M, N> {
  const view = new ChatView('reporter', seesAll);
  return {
    notable$: view.notables.event$,
    see(entry) {
      view.notables.nowMs = entry.t;
      follow(entry, view);
      if (entry.type !== 'file') return;
      const text = `${entry.host} stored the file ${entry.name} (${formatSize(entry.size)})`;
      view.notables.routine('files', { text, tone: 'good', member: entry.host });
    },
    outcome: () => ({ ...view.counts }),
    summary() {
      const { users, said, delivered, refused, lost } = view.counts;
      return [
        `${counted(users, 'user')} sent ${counted(said, 'message')}, and received ${delivered}`,
        ...(refused ? [`The server or a peer refused ${counted(refused, 'request')}`] : []),
        ...(lost ? [`${counted(lost, 'connection')} ${lost === 1 ? 'was' : 'were'} lost`] : []),
      ];
    },
    scene: (selected) => view.scene(selected),
  };
}
