import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import { DeliveryModel } from '../rooms/invariants/delivery-model.js';
import type { Note } from './notes.js';

/** What one host says to another in one room. Its ledger counts messages in place of time. */
interface Lane {
  readonly ledger: DeliveryModel;
  said: number;
  confirmed: number;
  isParted?: boolean;
}

/** On such a network no time-out of these protocols can run out. */
function isFlawless({ calmMs, net }: RunInfo): boolean {
  return calmMs === 0 && net.latency + net.jitter < 100 && (net.bandwidth ?? Infinity) > 1e6;
}

/**
 * Judges links between two hosts by the ledger's five invariants, where `delivered` means that what
 * a sender takes for acknowledged has arrived. It adds `stays-connected`.
 */
export function receipts(runInfo: RunInfo, violate: Violate): Checker<Tagged, Note> {
  const hosts = new Map<string, Map<string, Map<string | undefined, Lane>>>();
  const linksOf = (from: string): Map<string, Map<string | undefined, Lane>> =>
    ensure(hosts, from, () => new Map<string, Map<string | undefined, Lane>>());
  const laneOf = (from: string, to: string, room: string | undefined): Lane => {
    const lanes = ensure(linksOf(from), to, () => new Map<string | undefined, Lane>());
    return ensure(lanes, room, () => ({
      ledger: new DeliveryModel(violate),
      said: 0,
      confirmed: 0,
    }));
  };
  const part = (from: string, to: string): void => {
    for (const lane of linksOf(from).get(to)?.values() ?? []) {
      lane.ledger.excuse(to);
      lane.confirmed = lane.said;
      lane.isParted = true;
    }
  };
  const follow = (host: string, note: Note): void => {
    if (note.type === 'said') {
      for (const peer of note.peers ?? []) {
        const lane = laneOf(host, peer, note.room);
        // A new link has begun, over which nothing of the last one may come.
        if (lane.isParted) lane.ledger.forget(peer);
        lane.isParted = false;
        lane.ledger.expect(peer, { from: host, room: note.room, text: note.text }, lane.said++);
      }
    } else if (note.type === 'told' && note.peer !== undefined) {
      laneOf(note.peer, host, note.room).ledger.deliver(host, { ...note, from: note.peer });
    } else if (note.type === 'confirmed') {
      const lane = laneOf(host, note.peer, note.room);
      lane.ledger.checkDue(++lane.confirmed);
    } else if (note.type === 'parted') {
      part(host, note.peer);
      if (note.lost && isFlawless(runInfo)) {
        violate('stays-connected', `${host} lost ${note.peer} on a network without faults`);
      }
    }
  };
  return {
    see(entry: Entry<Tagged, Note>) {
      if (entry.type === 'note') follow(entry.host, entry.note);
      else if (entry.type === 'stop') {
        for (const peer of linksOf(entry.host).keys()) part(entry.host, peer);
      }
    },
  };
}

function ensure<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
