import { texts, type DccMessage } from '../../../../worlds/irc/codec/index.js';
import { map, pipe } from 'rxjs';
import { emit, setup } from 'xstate';
import { send, type Effect } from '../../../../actors/effects.js';
import type { Codec, LinkEvent } from '../../../../actors/link.js';
import type { Silence } from '../../../../actors/operators.js';

type Text = Extract<DccMessage, { type: 'text' }>;

export interface ChatPlan {
  /** The silence after which it hangs up. */
  readonly idleMs: number;
  /** A bot says one `remark`: first, and then it hangs up at the answer, or as that answer. */
  readonly speaks: 'first' | 'second' | 'freely';
  readonly remark: string;
}

const text = (text: string): Text => ({ type: 'text', text });

export const chatCodec: Codec<Text, Text> = {
  decode: pipe(texts, map(text)),
  encode: ({ text }) => Buffer.from(`${text}\n`, 'latin1'),
};

/** Either side of a DCC chat: lines of text, until one hangs up. */
export const dccChat = setup({
  types: {
    input: {} as ChatPlan,
    context: {} as ChatPlan,
    events: {} as Text | LinkEvent | Silence | { type: 'say'; text: string },
    emitted: {} as Effect<Text> | { type: 'answered' },
  },
  guards: {
    speaksFirst: ({ context }) => context.speaks === 'first',
    speaksSecond: ({ context }) => context.speaks === 'second',
  },
  actions: { remark: send(({ context }) => text(context.remark)) },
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
    chatting: { on: { say: { actions: send(({ event }) => text(event.text)) } } },
    closed: { type: 'final' },
  },
});
