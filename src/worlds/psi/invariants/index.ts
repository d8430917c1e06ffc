import type { Checker, RunInfo, Violate } from '../../checker.js';
import type { Message } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { SessionChecker } from './session-checker.js';

const REAL_SLACK_MS = 500;

/** Judges each connection at the server's end, where the times of its time-outs are exact. */
export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const strictness = { slackMs: runInfo.real ? REAL_SLACK_MS : 0, mayPass: false };
  const trips = new Map<string, { checker: SessionChecker; limitMs: number }>();
  return {
    see(entry) {
      if (entry.host !== 'server') {
        if (entry.type === 'note' && entry.note.result === 'failed') {
          violate('safe-trip', `${entry.host} ${entry.note.text}`);
        }
      } else if (entry.type === 'read') {
        trips.get(entry.link)?.checker.robotSent(entry.bytes, entry.t);
      } else if (entry.type === 'sent') {
        trips.get(entry.link)?.checker.serverSent(entry.bytes, entry.t);
      } else if (entry.type === 'open') {
        const { link, peer, t } = entry;
        const foul: Violate = (invariant, detail) => violate(invariant, `${peer} ${detail}`);
        const limitMs = t + runInfo.settings.tripLimit - strictness.slackMs;
        trips.set(link, { checker: new SessionChecker(strictness, foul, t), limitMs });
      } else if (entry.type === 'close') {
        const trip = trips.get(entry.link);
        trips.delete(entry.link);
        if (entry.by === 'self' && trip && entry.t < trip.limitMs)
          trip.checker.serverClosed(entry.t);
        else trip?.checker.stillOpen(entry.t);
      } else if (entry.type === 'stop') {
        trips.clear();
      }
    },
    end(nowMs) {
      for (const { checker } of trips.values()) checker.stillOpen(nowMs);
    },
  };
}
