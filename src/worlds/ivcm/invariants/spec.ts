import type { Spec } from '../../engines/mesh/invariants/spec.js';
import { ADVERT_BYTES, HEADER_BYTES, PAYLOAD_BYTES, type Message } from '../codec/index.js';
import { ACK_TIMEOUT_MS, HOPS, ROUTING, TRIES } from '../rules.js';

/** The fragments of the keys that can be ahead of a routing update in its channel. */
const KEY_FRAGMENTS = 16;

export const spec: Spec<Message> = {
  rules: ROUTING,
  ttl: { first: HOPS, last: 0 },
  answerMs: ACK_TIMEOUT_MS,
  burstBytes: 16 * (HEADER_BYTES + PAYLOAD_BYTES),
  hopOf(message) {
    if (message.type === 'junk' || message.type === 'keepAlive' || message.type === 'initiate')
      return undefined;
    const { type, source, destination, hops: ttl, sequence } = message;
    const isPost = message.type === 'data' && (message.kind === 'text' || message.kind === 'file');
    return { source, destination, ttl, key: `${type} ${sequence}`, isPost };
  },
  // An update may wait for one that is under way, and both take a round trip for each packet.
  settling: (transitMs, nodes) => ({
    noticeMs: ROUTING.deadMs + TRIES * ACK_TIMEOUT_MS + 2 * KEY_FRAGMENTS * transitMs,
    roundMs:
      ROUTING.triggerMs + 4 * transitMs * (1 + Math.ceil((nodes * ADVERT_BYTES) / PAYLOAD_BYTES)),
  }),
  holdsUpRouting: (message) =>
    message.type === 'data' &&
    !message.last &&
    (message.kind === 'text' || message.kind === 'file'),
};
