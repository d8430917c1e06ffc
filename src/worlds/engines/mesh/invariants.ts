import type { Entry, Tagged } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../world.js';
import { Atlas } from './atlas.js';
import { DeliveryJudge } from './delivery-judge.js';
import type { Dialect } from './dialect.js';
import type { Note } from './notes.js';
import { RoutingJudge } from './routing-judge.js';

/** No packet circles for ever: each is passed on once for each time it came, with one hop less to live. */
function ttlJudge<M extends Tagged>(
  dialect: Dialect<M>,
  atlas: Atlas,
  violate: Violate,
): (entry: Entry<M, Note>) => void {
  const inTransit = new Map<string, number>();
  return (entry) => {
    const hop = (entry.type === 'heard' || entry.type === 'sent') && dialect.hopOf(entry.message);
    if (!hop) return;
    const { source, destination, ttl } = hop;
    const self = atlas.ids.get(entry.host);
    const isHeard = entry.type === 'heard';
    if (isHeard ? destination === self : source === self && ttl === dialect.ttl.first) return;
    const key = `${entry.host} ${source} ${destination} ${hop.key} ${isHeard ? ttl - 1 : ttl}`;
    const held = (inTransit.get(key) ?? 0) + (isHeard ? 1 : -1);
    if (held > 0) inTransit.set(key, held);
    else inTransit.delete(key);
    if (isHeard || (held >= 0 && ttl >= dialect.ttl.last)) return;
    const packet = `a packet from ${atlas.nameOf(source)} to ${atlas.nameOf(destination)}`;
    const why = held < 0 ? `had not heard it with ${ttl + 1}` : 'should have dropped it';
    violate('no-circling', `${entry.host} sent on ${packet} with a TTL of ${ttl}, and ${why}`);
  };
}

export function meshInvariants<M extends Tagged>(
  dialect: Dialect<M>,
  runInfo: RunInfo,
  violate: Violate,
): Checker<M, Note> {
  const atlas = new Atlas();
  const routing = new RoutingJudge(runInfo, dialect, atlas, violate);
  const delivery = new DeliveryJudge(dialect, atlas, routing, violate);
  const seeTtl = ttlJudge(dialect, atlas, violate);
  return {
    see(entry) {
      if (entry.type === 'event' || entry.type === 'read') return;
      routing.advance(entry.t);
      atlas.see(entry);
      routing.see(entry);
      delivery.see(entry);
      seeTtl(entry);
    },
    end: (nowMs) => routing.advance(nowMs),
  };
}
