import type { Dialect } from '../engines/mesh/dialect.js';
import type { Message } from './codec.js';
import { ANSWER_TIMEOUT_MS, ERRORS, MAX_MESSAGE_BYTES, ROUTING, TTL } from './rules.js';

export const dialect: Dialect<Message> = {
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

export function describe(message: Message): string {
  if (message.type === 'junk') return `junk (${message.rule})`;
  if (message.type === 'routing') {
    return `routing ${message.routes.map(({ to, distance }) => `${to}=${distance}`).join(' ')}`;
  }
  const { type, id, sender, destination, ttl } = message;
  const head = `${type} #${id} ${sender}→${destination} ttl ${ttl}`;
  if (message.type === 'text') return `${head} ${JSON.stringify(message.text)}`;
  return message.type === 'nack' ? `${head} ${ERRORS[message.code] ?? message.code}` : head;
}
