import { assign, emit, setup } from 'xstate';

export interface Patience {
  /** The wait for an acknowledgement. */
  readonly resendMs: number;
  /** How often a packet is sent, the first time included. Infinity never gives up. */
  readonly tries: number;
}

/** The timing of stop-and-wait. The packets and their numbers stay with the Sender. */
export const resending = setup({
  types: {
    input: {} as Patience,
    context: {} as Patience & { readonly tried: number },
    events: {} as { type: 'next' | 'drained' | 'rejected' | 'hold' },
    emitted: {} as { type: 'transmit' } | { type: 'giveUp' },
  },
  delays: { resend: ({ context }) => context.resendMs },
  guards: { triesLeft: ({ context }) => context.tried < context.tries },
  actions: {
    firstTry: assign({ tried: 1 }),
    anotherTry: assign({ tried: ({ context }) => context.tried + 1 }),
    transmit: emit({ type: 'transmit' }),
    giveUp: emit({ type: 'giveUp' }),
  },
}).createMachine({
  id: 'resending',
  context: ({ input: { resendMs, tries } }) => ({ resendMs, tries, tried: 0 }),
  initial: 'idle',
  states: {
    idle: { on: { next: { target: 'awaitingAck', actions: 'firstTry' } } },
    awaitingAck: {
      entry: 'transmit',
      after: {
        resend: [
          { guard: 'triesLeft', target: 'awaitingAck', reenter: true, actions: 'anotherTry' },
          { target: 'idle', actions: 'giveUp' },
        ],
      },
      on: {
        next: { target: 'awaitingAck', reenter: true, actions: 'firstTry' },
        rejected: {
          guard: 'triesLeft',
          target: 'awaitingAck',
          reenter: true,
          actions: 'anotherTry',
        },
        drained: 'idle',
        hold: 'idle',
      },
    },
  },
});
