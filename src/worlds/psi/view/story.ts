import type { Notables } from '../../engines/notables.js';
import { counted } from '../../engines/words.js';
import { textOf } from '../codec.js';
import type { Trip } from './trip.js';

/** Of each kind of ending. */
const MAX_TOLD = 12;

/** Tells how a trip ended. `why` is the robot's own word, where the server's last message does not say. */
export function tellEnd(notables: Notables, trip: Trip, why: string): void {
  const { name: member, commands, bearings, lastWord, rule } = trip;
  const because = rule === undefined ? '' : `: ${rule}`;
  if (lastWord?.type === 'logout') {
    const { length } = bearings.obstacles;
    const past = length > 0 ? `, past ${counted(length, 'obstacle')}` : '';
    const text = `${member} got home in ${counted(commands, 'command')}${past}`;
    notables.routine('arrivals', { text, tone: 'good', member }, MAX_TOLD);
  } else if (lastWord) {
    const text = `${member} was dismissed with ${textOf(lastWord)}${because}`;
    notables.routine('dismissals', { text, tone: 'warn', member }, MAX_TOLD);
  } else {
    const text = `${member} ${why}${because}`;
    notables.routine('failed trips', { text, tone: 'bad', member }, MAX_TOLD);
  }
}
