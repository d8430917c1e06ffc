import type { Entry, Tagged } from '../../../../actors/journal.js';
import { quoted } from '../../../../actors/printable.js';
import type { Checker, RunInfo, Violate } from '../../../checker.js';
import type { Note } from '../notes.js';
import { DeliveryChecker } from './delivery-checker.js';
import { RoutingChecker } from './routing-checker.js';
import { RoutingModel } from './routing-model.js';
import type { Spec } from './spec.js';

/** No packet circles for ever: each is passed on once for each time it came, with one hop less to live. */
function ttlChecker<M extends Tagged>(
  spec: Spec<M>,
  model: RoutingModel,
  violate: Violate,
): (entry: Entry<M, Note>) => void {
  const inTransit = new Map<string, number>();
  return (entry) => {
    const hop = (entry.type === 'heard' || entry.type === 'sent') && spec.hopOf(entry.message);
    if (!hop) return;
    const { source, destination, ttl } = hop;
    const self = model.ids.get(entry.host);
    const isHeard = entry.type === 'heard';
    if (isHeard ? destination === self : source === self && ttl === spec.ttl.first) return;
    const key = `${entry.host} ${source} ${destination} ${hop.key} ${isHeard ? ttl - 1 : ttl}`;
    const held = (inTransit.get(key) ?? 0) + (isHeard ? 1 : -1);
    if (held > 0) inTransit.set(key, held);
    else inTransit.delete(key);
    if (isHeard || (held >= 0 && ttl >= spec.ttl.last)) return;
    const packet = `a packet from ${model.nameOf(source)} to ${model.nameOf(destination)}`;
    const why = held < 0 ? `had not heard it with ${ttl + 1}` : 'should have dropped it';
    violate('no-circling', `${entry.host} sent on ${packet} with a TTL of ${ttl}, and ${why}`);
  };
}

/** Anything shorter could turn up in a cipher text by chance. */
const MIN_TELLING_BYTES = 8;

/** The start of a text or file that is on its way is in no datagram. */
function plainTextChecker(violate: Violate): (entry: Entry<Tagged, Note>) => void {
  const secrets = new Map<string, Map<number, Buffer>>();
  return (entry) => {
    const own = secrets.get(entry.host);
    if (entry.type === 'start') {
      secrets.set(entry.host, new Map());
    } else if (entry.type === 'sent') {
      const leaked = [...(own?.values() ?? [])].find((head) => entry.bytes.includes(head));
      if (leaked) violate('no-plain-text', `${entry.host} sent ${quoted(leaked)} in the clear`);
    } else if (entry.type === 'note') {
      const { note } = entry;
      if (note.type === 'settled') own?.delete(note.serial);
      else if (note.type === 'posted' && note.head.length >= MIN_TELLING_BYTES)
        own?.set(note.serial, note.head);
    }
  };
}

export function meshInvariants<M extends Tagged>(
  spec: Spec<M>,
  runInfo: RunInfo,
  violate: Violate,
): Checker<M, Note> {
  const model = new RoutingModel();
  const routing = new RoutingChecker(runInfo, spec, model, violate);
  const delivery = new DeliveryChecker(spec, model, routing, violate);
  const seeTtl = ttlChecker(spec, model, violate);
  const seeSecrets = plainTextChecker(violate);
  return {
    see(entry) {
      if (entry.type === 'event' || entry.type === 'read') return;
      routing.advance(entry.t);
      model.see(entry);
      routing.see(entry);
      delivery.see(entry);
      seeTtl(entry);
      if (spec.isEncrypted) seeSecrets(entry);
    },
    end: (nowMs) => routing.advance(nowMs),
  };
}
