import { emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../actors/wire.js';
import type { Message, Packet } from './codec.js';
import { READ_TIMEOUT_MS } from './rules.js';

/** The dialling end of a connection: one message, and the close. */
export const outbound = setup({
  types: {
    input: {} as Packet,
    context: {} as { message: Packet },
    events: {} as Message | LinkEvent,
    emitted: {} as Outgoing<Packet>,
  },
  actions: { send: emit(({ context: { message } }) => ({ type: 'send' as const, message })) },
}).createMachine({
  id: 'outbound',
  context: ({ input }) => ({ message: input }),
  initial: 'sent',
  states: { sent: { type: 'final', entry: 'send' } },
});

const read = { target: 'read', actions: 'handOver' } as const;

/** The accepting end. Any answer goes over a connection of its own. */
export const inbound = setup({
  types: {
    input: {} as { take: (message: Message) => void },
    context: {} as { take: (message: Message) => void },
    events: {} as Message | LinkEvent,
    emitted: {} as Outgoing<Packet>,
  },
  delays: { readTimeout: READ_TIMEOUT_MS },
  guards: { closedByPeer: ({ event }) => event.type === 'disconnected' && event.by === 'peer' },
  actions: {
    handOver: ({ context, event }) => {
      if (event.type !== 'disconnected' && event.type !== 'flushed') context.take(event);
    },
    blame: emit({ type: 'blame', rule: 'a connection carries one whole message, at once' }),
  },
}).createMachine({
  id: 'inbound',
  context: ({ input }) => input,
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
    unfinished: { type: 'final', entry: 'blame' },
  },
});
