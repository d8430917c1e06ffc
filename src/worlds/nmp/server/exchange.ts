import { emit, setup } from 'xstate';
import { ANSWER_TIMEOUT_MS, ERRORS } from '../rules.js';

type Heard =
  | { type: 'ack'; sender: string }
  | { type: 'nack'; sender: string; code: number }
  | { type: 'unreachable'; node: string };

const fail = (failure: string) => ({ type: 'fail', params: failure }) as const;

/** A text that has been sent. Its MSG_ID is blocked for as long as this runs. */
export const exchange = setup({
  types: {
    input: {} as { to: string },
    context: {} as { to: string },
    events: {} as Heard,
    emitted: {} as { type: 'settled'; failure?: string },
  },
  delays: { answerTimeout: ANSWER_TIMEOUT_MS },
  guards: {
    isDestination: ({ context, event }) =>
      ('node' in event ? event.node : event.sender) === context.to,
  },
  actions: {
    succeed: emit({ type: 'settled' }),
    fail: emit((_, failure: string) => ({ type: 'settled' as const, failure })),
    passOnRefusal: emit(({ event }) => ({
      type: 'settled' as const,
      failure:
        'code' in event
          ? `NACK ${event.code} (${ERRORS[event.code] ?? 'unknown'}) from ${event.sender}`
          : 'NACK',
    })),
  },
}).createMachine({
  id: 'exchange',
  context: ({ input }) => input,
  initial: 'awaitingAnswer',
  states: {
    awaitingAnswer: {
      after: { answerTimeout: 'unanswered' },
      on: {
        ack: { guard: 'isDestination', target: 'acknowledged' },
        nack: { target: 'refused', actions: 'passOnRefusal' },
        unreachable: { guard: 'isDestination', target: 'disconnected' },
      },
    },
    acknowledged: { type: 'final', entry: 'succeed' },
    refused: { type: 'final' },
    disconnected: { type: 'final', entry: fail('the route was lost') },
    unanswered: { type: 'final', entry: fail('no answer came') },
  },
});
