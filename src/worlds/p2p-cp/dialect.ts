import { quoted } from '../../actors/printable.js';
import type { Dialect } from '../engines/mesh/dialect.js';
import { HEADER_BYTES, isLocal, type Message } from './codec.js';
import { ACK_TIMEOUT_MS, CHUNK_BYTES, FRAME_CHUNKS, ROUTING, TTL } from './rules.js';

export const dialect: Dialect<Message> = {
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

export function describe(message: Message): string {
  if (message.type === 'junk') return `junk (${message.rule})`;
  if (message.type === 'routingUpdate') {
    const entries = message.adverts.map(({ to, distance }) => `${to}=${distance}`);
    return `routingUpdate ${entries.join(' ')}`;
  }
  if (isLocal(message)) return message.type;
  const { type, sequence, source, destination, ttl, chunkId, chunks } = message;
  const part = chunks > 0 ? ` ${chunkId}/${chunks}` : '';
  const head = `${type}${part} #${sequence} ${source}→${destination} ttl ${ttl}`;
  if (message.type === 'noAck') return `${head} missing ${message.missing.join(',')}`;
  if (message.type === 'msg' || message.type === 'fileInfo')
    return `${head} ${quoted(message.data)}`;
  return head;
}
