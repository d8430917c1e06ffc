import { assign, emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import type { Message, Packet } from '../codec/index.js';
import { READ_TIMEOUT_MS } from '../rules.js';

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

const read = { target: 'read', actions: 'keep' } as const;

/** The accepting end. It closes before its message is acted on: any answer is dialled anew. */
export const inbound = setup({
  types: {
    context: {} as { message: Message | undefined },
    events: {} as Message | LinkEvent,
    emitted: {} as Outgoing<Packet>,
  },
  delays: { readTimeout: READ_TIMEOUT_MS },
  guards: { closedByPeer: ({ event }) => event.type === 'disconnected' && event.by === 'peer' },
  actions: {
    keep: assign(({ event }) =>
      event.type === 'disconnected' || event.type === 'flushed' ? {} : { message: event },
    ),
    blame: emit({ type: 'blame', rule: 'a connection carries one whole message, at once' }),
  },
}).createMachine({
  id: 'inbound',
  context: { message: undefined },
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
