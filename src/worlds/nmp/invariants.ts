import type { Spec } from '../engines/mesh/invariants/spec.js';
import type { Message } from './codec/index.js';

const DEAD_MS = 3500;
const UPDATE_MS = 1000;

export const spec: Spec<Message> = {
  infinity: 17,
  ttl: { first: 16, last: 1 },
  answerMs: 10_000,
  burstBytes: 16 * 1024,
  hopOf(message) {
    if (message.type === 'junk' || message.type === 'routing') return undefined;
    const { type, sender: source, destination, ttl, id } = message;
    return { source, destination, ttl, key: `${type} ${id}`, isPost: type === 'text' };
  },
  // Each table crosses its link after a handshake.
  settling: (transitMs) => ({
    noticeMs: DEAD_MS + 3 * transitMs,
    roundMs: UPDATE_MS + 3 * transitMs,
  }),
};
