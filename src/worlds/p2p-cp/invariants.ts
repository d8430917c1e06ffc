import type { Spec } from '../engines/mesh/invariants/spec.js';
import type { Message } from './codec.js';

const DEAD_MS = 7000;
const UPDATE_MS = 5000;
const TRIGGER_MS = 50;
const ROUTED = ['ack', 'noAck', 'msg', 'fileInfo', 'fileChunk'];

export const spec: Spec<Message> = {
  infinity: 255,
  ttl: { first: 64, last: 1 },
  answerMs: 3000,
  // A frame of full chunks, with their headers.
  burstBytes: 128 * (62 + 1260),
  hopOf(message) {
    if (message.type === 'junk' || !ROUTED.includes(message.type)) return undefined;
    const { type, source, destination, ttl, sequence, chunkId } = message;
    const key = `${type} ${sequence} ${chunkId}`;
    return { source, destination, ttl, key, isPost: 'data' in message };
  },
  // A node that has lost a route hears of another with the next periodic update.
  settling: (transitMs) => ({
    noticeMs: DEAD_MS + UPDATE_MS + 2 * transitMs,
    roundMs: TRIGGER_MS + transitMs,
  }),
};
