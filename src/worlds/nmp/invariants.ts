import type { Spec } from '../engines/mesh/invariants/spec.js';
import type { Message } from './codec/index.js';
import { ANSWER_TIMEOUT_MS, MAX_MESSAGE_BYTES, ROUTING, TTL } from './rules.js';

export const spec: Spec<Message> = {
  rules: ROUTING,
  ttl: { first: TTL, last: 1 },
  answerMs: ANSWER_TIMEOUT_MS,
  burstBytes: MAX_MESSAGE_BYTES,
  hopOf(message) {
    if (message.type === 'junk' || message.type === 'routing') return undefined;
    const { type, sender: source, destination, ttl, id } = message;
    return { source, destination, ttl, key: `${type} ${id}`, isPost: type === 'text' };
  },
  // Each table crosses its link after a handshake.
  settling: (transitMs) => ({
    noticeMs: ROUTING.deadMs + 3 * transitMs,
    roundMs: ROUTING.periodMs + 3 * transitMs,
  }),
};
