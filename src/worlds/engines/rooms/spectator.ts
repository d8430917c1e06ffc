import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Reporter } from '../../world.js';
import { Board } from './board.js';

const times = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A chat world's spectator. `follow` posts on the board what each entry of the journal means. */
export function chatReporter<M extends Tagged, N extends Tagged>(
  follow: (entry: Entry<M, N>, board: Board) => void,
): Reporter<M, N> {
  const board = new Board();
  return {
    see: (entry) => follow(entry, board),
    outcome: () => ({ ...board.counts }),
    summary() {
      const { users, said, delivered, refused, lost } = board.counts;
      return [
        `${times(users, 'user')} sent ${times(said, 'message')}, and received ${delivered}`,
        ...(refused ? [`${times(refused, 'request')} met a refusal`] : []),
        ...(lost ? [`${lost} lost the connection`] : []),
      ];
    },
    scene: (selected) => board.scene(selected),
  };
}
