import type { Spec } from '../engines/mesh/invariants/spec.js';
import type { Message } from './codec/index.js';

const DEAD_MS = 18_000;
const ACK_MS = 3000;
const TRIES = 3;
const TRIGGER_MS = 100;
const [ENTRY_BYTES, PAYLOAD_BYTES, DATAGRAM_BYTES] = [5, 87, 100];
/** The fragments of the keys that can be ahead of a routing update in its channel. */
const KEY_FRAGMENTS = 16;

const isPost = (message: Message): boolean =>
  message.type === 'data' && (message.kind === 'text' || message.kind === 'file');

export const spec: Spec<Message> = {
  infinity: 16,
  ttl: { first: 15, last: 0 },
  isEncrypted: true,
  answerMs: ACK_MS,
  burstBytes: 16 * DATAGRAM_BYTES,
  hopOf(message) {
    if (message.type === 'junk' || message.type === 'keepAlive' || message.type === 'initiate')
      return undefined;
    const { type, source, destination, hops: ttl, sequence } = message;
    return { source, destination, ttl, key: `${type} ${sequence}`, isPost: isPost(message) };
  },
  // An update may wait for one that is under way, and both take a round trip for each packet.
  settling: (transitMs, nodes) => ({
    noticeMs: DEAD_MS + TRIES * ACK_MS + 2 * KEY_FRAGMENTS * transitMs,
    roundMs: TRIGGER_MS + 4 * transitMs * (1 + Math.ceil((nodes * ENTRY_BYTES) / PAYLOAD_BYTES)),
  }),
  holdsUpRouting: (message) => isPost(message) && 'last' in message && !message.last,
};
