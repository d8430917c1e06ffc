import type { Entry } from '../../../actors/journal.js';
import type { RunInfo } from '../../checker.js';
import { Marks } from '../../engines/marks.js';
import { Notables } from '../../engines/notables.js';
import { rememberKey } from '../../engines/recent.js';
import { counted, countLine } from '../../engines/words.js';
import type { Reporter } from '../../world.js';
import type { Message } from '../codec.js';
import type { Note, TripResult } from '../notes.js';
import type { Settings } from '../settings.js';
import { sceneOf } from './scene.js';
import { tellEnd } from './story.js';
import { Trip } from './trip.js';

/** Beyond the run's own robots, the strangers whose trips are remembered. */
const MAX_STRANGERS = 1000;

export function reporter({ members }: RunInfo<Settings>): Reporter<Message, Note> {
  const names = new Set(members.filter(({ bot }) => bot).map(({ name }) => name));
  const robots = names.size;
  const marks = new Marks([...names]);
  const trips = new Map<string, Trip>();
  const results: Record<TripResult, number> = { home: 0, refused: 0, lost: 0, failed: 0 };
  const ended = { home: 0, other: 0 };
  const notables = new Notables();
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

  const told = new WeakSet<Trip>();
  const end = (trip: Trip, why: string): void => {
    if (told.has(trip)) return;
    told.add(trip);
    ended[trip.lastWord?.type === 'logout' ? 'home' : 'other']++;
    tellEnd(notables, trip, why);
  };

  return {
    notable$: notables.event$,
    see(entry) {
      notables.nowMs = entry.t;
      if (entry.type === 'sent' || entry.type === 'heard') {
        tripOf(entry)?.follow(entry.message);
      } else if (entry.type === 'open') {
        tripOf(entry);
      } else if (entry.type === 'close') {
        const trip = tripOf(entry);
        trip?.close();
        if (trip) end(trip, 'was disconnected before it got home');
      } else if (entry.type === 'blame' && entry.host === 'server') {
        const trip = trips.get(entry.peer);
        if (trip) trip.rule = entry.rule;
      } else if (entry.type === 'note' && entry.note.type === 'trip') {
        const { result, text } = entry.note;
        // A robot that could not connect has no trip yet.
        const trip = tripOf(entry) ?? new Trip(entry.host);
        results[result]++;
        trip.status = result === 'home' ? 'home' : text;
        end(trip, text);
        if (result === 'home') {
          commands += trip.commands;
          bumps += trip.bearings.obstacles.length;
        }
      }
    },
    outcome: () => ({ robots, ...results, meanCommands: mean(), bumps }),
    achieved: () => results.home > 0,
    summary() {
      const { home, refused, lost, failed } = results;
      // Other people's robots leave no notes.
      const got = Math.max(home, ended.home);
      return [
        `${got} of ${counted(robots || ended.home + ended.other, 'robot')} got home` +
          (home ? `, in ${mean()} movement commands on average` : ''),
        ...countLine(
          refused,
          'robot',
          'with faulty firmware got the error that the fault calls for',
        ),
        ...countLine(lost, 'robot', 'lost the connection'),
        ...countLine(failed, 'robot', 'gave up over a reply or a command from the server'),
      ];
    },
    markOf: (member) => (names.has(member) ? marks.of(member) : undefined),
    scene: (selected) => sceneOf(trips, selected),
  };
}
