import type { Spec } from '../engines/mesh/invariants/spec.js';
import { HEADER_BYTES, isLocal, type Message } from './codec.js';
import { ACK_TIMEOUT_MS, CHUNK_BYTES, FRAME_CHUNKS, ROUTING, TTL } from './rules.js';

export const spec: Spec<Message> = {
  rules: ROUTING,
  ttl: { first: TTL, last: 1 },
  answerMs: ACK_TIMEOUT_MS,
  burstBytes: FRAME_CHUNKS * (HEADER_BYTES + CHUNK_BYTES),
  hopOf(message) {
    if (message.type === 'junk' || isLocal(message)) return undefined;
    const { type, source, destination, ttl, sequence, chunkId } = message;
    const key = `${type} ${sequence} ${chunkId}`;
    return { source, destination, ttl, key, isPost: 'data' in message };
  },
  // A node that has lost a route hears of another with the next periodic update.
  settling: (transitMs) => ({
    noticeMs: ROUTING.deadMs + ROUTING.periodMs + 2 * transitMs,
    roundMs: ROUTING.triggerMs + transitMs,
  }),
};
