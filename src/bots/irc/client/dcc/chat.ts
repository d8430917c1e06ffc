import { map, pipe } from 'rxjs';
import { emit, setup } from 'xstate';
import type { Codec, LinkEvent, Outgoing } from '../../../../actors/wire.js';
import { texts } from '../../../../worlds/irc/codec/index.js';

interface Text {
  readonly type: 'text';
  readonly text: string;
}

export interface Chatting {
  /** The silence after which it hangs up. */
  readonly idleMs: number;
  readonly hear: (text: string) => void;
}

export const chatCodec: Codec<Text, Text> = {
  decode: pipe(
    texts,
    map((text) => ({ type: 'text', text })),
  ),
  encode: ({ text }) => Buffer.from(`${text}\n`, 'latin1'),
};

/** Either side of a DCC chat: lines of text, until one hangs up. */
export const dccChat = setup({
  types: {
    input: {} as Chatting,
    context: {} as Chatting,
    events: {} as Text | LinkEvent | { type: 'say'; text: string } | { type: 'hangUp' },
    emitted: {} as Outgoing<Text>,
  },
  delays: { idle: ({ context }) => context.idleMs },
  actions: {
    say: emit(({ event }) => ({
      type: 'send' as const,
      message: { type: 'text' as const, text: 'text' in event ? event.text : '' },
    })),
    hear: ({ context, event }) => {
      if (event.type === 'text') context.hear(event.text);
    },
  },
}).createMachine({
  id: 'dccChat',
  context: ({ input }) => input,
  initial: 'open',
  states: {
    open: {
      after: { idle: 'closed' },
      on: {
        text: { target: 'open', reenter: true, actions: 'hear' },
        say: { target: 'open', reenter: true, actions: 'say' },
        hangUp: 'closed',
        disconnected: 'closed',
      },
    },
    closed: { type: 'final' },
  },
});
