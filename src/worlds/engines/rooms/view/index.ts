import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Reporter } from '../../../world.js';
import { ChatView } from './chat-view.js';

const times = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A chat world's reporter. `follow` posts to the view what each entry of the journal means. */
export function chatReporter<M extends Tagged, N extends Tagged>(
  follow: (entry: Entry<M, N>, view: ChatView) => void,
): Reporter<M, N> {
  const view = new ChatView();
  return {
    see: (entry) => follow(entry, view),
    outcome: () => ({ ...view.counts }),
    summary() {
      const { users, said, delivered, refused, lost } = view.counts;
      return [
        `${times(users, 'user')} sent ${times(said, 'message')}, and received ${delivered}`,
        ...(refused ? [`${times(refused, 'request')} met a refusal`] : []),
        ...(lost ? [`${lost} lost the connection`] : []),
      ];
    },
    scene: (selected) => view.scene(selected),
  };
}
