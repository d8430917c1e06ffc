import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { DeliveryModel } from '../rooms/invariants/delivery-model.js';
import type { Note } from './notes.js';

/** What one host says to another in one room. Its model counts messages in place of time. */
interface FlowModel {
  readonly deliveries: DeliveryModel;
  said: number;
  confirmed: number;
  isParted?: boolean;
}

/** On such a network no time-out of these protocols can run out. */
function isFlawless({ calmMs, net }: RunInfo): boolean {
  return calmMs === 0 && net.latency + net.jitter < 100 && (net.bandwidth ?? Infinity) > 1e6;
}

/**
 * Checks links between two hosts by the delivery model's five invariants, where `delivered` means that what
 * a sender takes for acknowledged has arrived. It adds `stays-connected`.
 */
export function deliveryChecker(runInfo: RunInfo, violate: Violate): Checker<Tagged, Note> {
  const hosts = new Map<string, Map<string, Map<string | undefined, FlowModel>>>();
  const linksOf = (from: string): Map<string, Map<string | undefined, FlowModel>> =>
    ensure(hosts, from, () => new Map<string, Map<string | undefined, FlowModel>>());
  const flowOf = (from: string, to: string, room: string | undefined): FlowModel => {
    const flows = ensure(linksOf(from), to, () => new Map<string | undefined, FlowModel>());
    return ensure(flows, room, () => ({
      deliveries: new DeliveryModel(violate),
      said: 0,
      confirmed: 0,
    }));
  };
  const part = (from: string, to: string): void => {
    for (const flow of linksOf(from).get(to)?.values() ?? []) {
      flow.deliveries.excuse(to);
      flow.confirmed = flow.said;
      flow.isParted = true;
    }
  };
  const follow = (host: string, note: Note): void => {
    if (note.type === 'said') {
      for (const peer of note.peers ?? []) {
        const flow = flowOf(host, peer, note.room);
        // A new link has begun, over which nothing of the last one may come.
        if (flow.isParted) flow.deliveries.forget(peer);
        flow.isParted = false;
        flow.deliveries.expect(peer, { from: host, room: note.room, text: note.text }, flow.said++);
      }
    } else if (note.type === 'told' && note.peer !== undefined) {
      flowOf(note.peer, host, note.room).deliveries.deliver(host, { ...note, from: note.peer });
    } else if (note.type === 'confirmed') {
      const flow = flowOf(host, note.peer, note.room);
      flow.deliveries.checkDue(++flow.confirmed);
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
