import { emit, setup } from 'xstate';
import { send, type Effect } from '../../../../actors/effects.js';
import type { LinkEvent } from '../../../../actors/link.js';
import type { Silence } from '../../../../actors/operators.js';
import type { DccText } from '../../../../worlds/irc/codec/index.js';

/** A bot says one remark: first, and then it hangs up at the answer, or as that answer. */
type Input = { speaks: 'first' | 'second' | 'freely'; remark: string };

/** The silence after which a chat is over. */
export const IDLE_MS = { first: 10_000, second: 30_000, freely: 3_600_000 };

/** Either side of a DCC chat: lines of text, until one hangs up. */
export const dccChat = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as DccText | LinkEvent | Silence | { type: 'say'; text: string },
    emitted: {} as Effect<DccText> | { type: 'answered' },
  },
  guards: {
    speaksFirst: ({ context }) => context.speaks === 'first',
    speaksSecond: ({ context }) => context.speaks === 'second',
  },
  actions: { remark: send(({ context }) => ({ type: 'text', text: context.remark })) },
}).createMachine({
  id: 'dccChat',
  context: ({ input }) => input,
  on: { silence: '.closed', disconnected: '.closed' },
  initial: 'opened',
  states: {
    opened: {
      always: [
        { guard: 'speaksFirst', target: 'awaitingAnswer', actions: 'remark' },
        { guard: 'speaksSecond', target: 'awaitingGreeting' },
        'chatting',
      ],
    },
    awaitingAnswer: { on: { text: { target: 'closed', actions: emit({ type: 'answered' }) } } },
    awaitingGreeting: { on: { text: { target: 'chatting', actions: 'remark' } } },
    chatting: {
      on: { say: { actions: send(({ event }) => ({ type: 'text', text: event.text })) } },
    },
    closed: { type: 'final' },
  },
});
