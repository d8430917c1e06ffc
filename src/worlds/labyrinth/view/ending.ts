import type { Ending } from '../../world.js';
import type { Knowledge } from '../rules/knowledge.js';
import { escapeOf } from '../rules/words.js';

/** The end of a player's game, as far as its own connection shows it. LOSE does not say who won. */
export function endingOf(known: Knowledge, isConnected: boolean): Ending | undefined {
  const { ending, gold, goal } = known;
  switch (ending) {
    case 'won':
      return { result: 'won', text: `You ${escapeOf(known)}.` };
    case 'dead':
      return { result: 'lost', text: 'Another player killed you.' };
    case 'lost': {
      const had = goal === undefined ? gold : `${gold} of ${goal}`;
      return { result: 'lost', text: `Another player escaped first. You had ${had} gold.` };
    }
    case 'turnedAway':
      return { result: 'undecided', text: 'The server had no place for you in its game.' };
    case undefined:
      return isConnected
        ? undefined
        : { result: 'undecided', text: 'The connection ended before the game did.' };
  }
}
