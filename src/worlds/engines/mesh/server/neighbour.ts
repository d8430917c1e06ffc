import { assign, emit, setup } from 'xstate';
import type { Rules } from '../rules/index.js';

type Signal = 'call' | 'up' | 'down';

/** One entry of the neighbour table. A neighbour that we chose to join is called until it answers. */
export const neighbour = setup({
  types: {
    input: {} as Rules,
    context: {} as { rules: Rules; chosen: boolean },
    events: {} as { type: 'join' | 'heard' | 'left' },
    emitted: {} as { type: Signal },
  },
  delays: {
    callAgain: ({ context }) => context.rules.callMs,
    silence: ({ context }) => context.rules.deadMs,
  },
  guards: { chosen: ({ context }) => context.chosen },
  actions: {
    choose: assign({ chosen: true }),
    call: emit({ type: 'call' }),
    up: emit({ type: 'up' }),
    down: emit({ type: 'down' }),
  },
}).createMachine({
  id: 'neighbour',
  context: ({ input }) => ({ rules: input, chosen: false }),
  initial: 'dead',
  states: {
    dead: {
      after: { callAgain: { guard: 'chosen', target: 'calling' } },
      on: {
        join: { target: 'calling', actions: 'choose' },
        heard: { target: 'alive', actions: 'up' },
      },
    },
    calling: {
      entry: 'call',
      after: { callAgain: { target: 'calling', reenter: true } },
      on: { heard: { target: 'alive', actions: 'up' } },
    },
    alive: {
      after: { silence: { target: 'dead', actions: 'down' } },
      on: {
        join: { actions: 'choose' },
        heard: { target: 'alive', reenter: true },
        left: { target: 'dead', actions: 'down' },
      },
    },
  },
});
