import type { Judge, Stage, Violate } from '../world.js';
import type { Message } from './codec.js';
import type { Note } from './notes.js';
import { Referee } from './referee.js';
import type { Settings } from './settings.js';

const REAL_SLACK_MS = 500;

/** Judges each connection at the server's end, where the times of its time-outs are exact. */
export function invariants(stage: Stage<Settings>, violate: Violate): Judge<Message, Note> {
  const strictness = { slackMs: stage.real ? REAL_SLACK_MS : 0, mayPass: false };
  const trips = new Map<string, { referee: Referee; limitMs: number }>();
  return {
    see(entry) {
      if (entry.host !== 'server') {
        if (entry.type === 'note' && entry.note.result === 'failed') {
          violate('safe-trip', `${entry.host} ${entry.note.text}`);
        }
      } else if (entry.type === 'read') {
        trips.get(entry.link)?.referee.robotSent(entry.bytes, entry.t);
      } else if (entry.type === 'sent') {
        trips.get(entry.link)?.referee.serverSent(entry.bytes, entry.t);
      } else if (entry.type === 'open') {
        const { link, peer, t } = entry;
        const foul: Violate = (invariant, detail) => violate(invariant, `${peer} ${detail}`);
        const limitMs = t + stage.settings.tripLimit - strictness.slackMs;
        trips.set(link, { referee: new Referee(strictness, foul, t), limitMs });
      } else if (entry.type === 'close') {
        const trip = trips.get(entry.link);
        trips.delete(entry.link);
        if (entry.by === 'self' && trip && entry.t < trip.limitMs)
          trip.referee.serverClosed(entry.t);
        else trip?.referee.stillOpen(entry.t);
      } else if (entry.type === 'stop') {
        trips.clear();
      }
    },
    end(nowMs) {
      for (const { referee } of trips.values()) referee.stillOpen(nowMs);
    },
  };
}
