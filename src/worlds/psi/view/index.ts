import type { Entry } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { Marks } from '../../engines/marks.js';
import { rememberKey } from '../../engines/recent.js';
import type { Reporter } from '../../world.js';
import type { Message } from '../codec.js';
import type { Note, TripResult } from '../notes.js';
import type { Settings } from '../settings.js';
import { sceneOf } from './scene.js';
import { Trip } from './trip.js';

/** Beyond the run's own robots, the strangers whose trips are remembered. */
const MAX_STRANGERS = 1000;

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const names = new Set(members.filter(({ bot }) => bot).map(({ name }) => name));
  const robots = names.size;
  const marks = new Marks([...names]);
  const trips = new Map<string, Trip>();
  const results: Record<TripResult, number> = { home: 0, refused: 0, lost: 0, failed: 0 };
  let commands = 0;
  let bumps = 0;

  // A trip is followed from the robot's end, or from the server's when the robots are strangers.
  const tripOf = (entry: Entry<Message, Note>): Trip | undefined => {
    const atServer = entry.host === 'server';
    if (atServer && robots > 0) return undefined;
    const name = atServer && 'peer' in entry ? entry.peer : entry.host;
    if (entry.type !== 'open') return trips.get(name);
    return rememberKey(trips, name, new Trip(name, marks.of(name)), robots + MAX_STRANGERS);
  };
  const mean = (): number => (results.home ? Math.round((100 * commands) / results.home) / 100 : 0);

  return {
    see(entry) {
      if (entry.type === 'sent' || entry.type === 'heard') {
        tripOf(entry)?.follow(entry.message);
      } else if (entry.type === 'open' || entry.type === 'close') {
        const trip = tripOf(entry);
        if (trip && entry.type === 'close') trip.close();
      } else if (entry.type === 'note' && entry.note.type === 'trip') {
        const trip = tripOf(entry);
        results[entry.note.result]++;
        if (trip) trip.status = entry.note.result === 'home' ? 'home' : entry.note.text;
        if (trip && entry.note.result === 'home') {
          commands += trip.commands;
          bumps += trip.bearings.obstacles.length;
        }
      }
    },
    outcome: () => ({ robots, ...results, meanCommands: mean(), bumps }),
    achieved: () => results.home > 0,
    summary() {
      const { home, refused, lost, failed } = results;
      return [
        `${home} of ${robots} robots got home` +
          (home ? `, in ${mean()} movement commands on average` : ''),
        ...(refused
          ? [`${refused} with faulty firmware got the refusal that they had earned`]
          : []),
        ...(lost ? [`${lost} lost the connection`] : []),
        ...(failed ? [`${failed} came to grief`] : []),
      ];
    },
    markOf: (member) => (names.has(member) ? marks.of(member) : undefined),
    scene: (selected) => sceneOf(trips, selected),
  };
}
