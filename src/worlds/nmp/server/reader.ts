import { assertEvent, assign, setup } from 'xstate';
import { blame, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Message, Packet } from '../codec/index.js';
import { READ_TIMEOUT_MS } from '../rules.js';

const read = { target: 'read', actions: 'keep' } as const;

/** The accepting end of a connection. It closes before its message is acted on. */
export const reader = setup({
  types: {
    context: {} as { message: Message | undefined },
    events: {} as Message | LinkEvent,
    emitted: {} as Effect<Packet>,
    output: {} as { message: Message | undefined },
  },
  delays: { readTimeout: READ_TIMEOUT_MS },
  guards: { closedByPeer: ({ event }) => event.type === 'disconnected' && event.by === 'peer' },
  actions: {
    keep: assign(({ event }) => {
      assertEvent(event, ['text', 'routing', 'ack', 'nack', 'junk']);
      return { message: event };
    }),
  },
}).createMachine({
  id: 'reader',
  context: { message: undefined },
  output: ({ context }) => context,
  initial: 'reading',
  states: {
    reading: {
      after: { readTimeout: 'unfinished' },
      on: {
        text: read,
        routing: read,
        ack: read,
        nack: read,
        junk: read,
        disconnected: { guard: 'closedByPeer', target: 'unfinished' },
      },
    },
    read: { type: 'final' },
    unfinished: { type: 'final', entry: blame('a connection carries one whole message, at once') },
  },
});
