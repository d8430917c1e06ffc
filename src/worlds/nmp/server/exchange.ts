import { assign, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Answer, Text } from '../codec/index.js';
import { ANSWER_TIMEOUT_MS, ERRORS } from '../rules.js';

/** A text and its answer. Its MSG_ID is blocked for as long as this runs. */
export const exchange = setup({
  types: {
    input: {} as Text,
    context: {} as { text: Text; failure?: string },
    events: {} as Answer | { type: 'routeLost' },
    emitted: {} as Effect<Text>,
    output: {} as { failure: string | undefined },
  },
  delays: { answerTimeout: ANSWER_TIMEOUT_MS },
  guards: {
    fromDestination: ({ context, event }) =>
      event.type === 'ack' && event.sender === context.text.destination,
  },
}).createMachine({
  id: 'exchange',
  context: ({ input }) => ({ text: input }),
  output: ({ context }) => ({ failure: context.failure }),
  initial: 'awaitingAnswer',
  states: {
    awaitingAnswer: {
      entry: send(({ context }) => context.text),
      after: { answerTimeout: 'unanswered' },
      on: {
        ack: { guard: 'fromDestination', target: 'acknowledged' },
        nack: {
          target: 'refused',
          actions: assign(({ event: { code, sender } }) => ({
            failure: `NACK ${code} (${ERRORS[code] ?? 'unknown'}) from ${sender}`,
          })),
        },
        routeLost: 'disconnected',
      },
    },
    acknowledged: { type: 'final' },
    refused: { type: 'final' },
    disconnected: { type: 'final', entry: assign({ failure: 'the route was lost' }) },
    unanswered: { type: 'final', entry: assign({ failure: 'no answer came' }) },
  },
});
