import type { Answer } from '../../engines/rooms/invariants/client-model.js';
import type { Message } from './reader.js';

/** The two users of an invitation. */
export type Pair = Pick<Message, 'source' | 'target'>;

/** The answer to a REG or SIGN. */
export function inKind(
  { start, user }: Message,
  status: string,
  invariant?: string,
): Answer<Message> {
  return {
    what: `${start} with ${status}`,
    fits: (reply) => reply.start === start && reply.status === status && reply.user === user,
    invariant,
  };
}

/** An RSP, which has a session if it is Accepted, and only then. */
export function response({ source, target }: Pair, ...statuses: string[]): Answer<Message> {
  return {
    what: `RSP with ${statuses.join(' or ')}`,
    fits: (reply) =>
      reply.start === 'RSP' &&
      statuses.includes(reply.status) &&
      reply.source === source &&
      reply.target === target &&
      (reply.status === 'Accepted' ? /^S\d{5}$/ : /^$/).test(reply.session),
  };
}
