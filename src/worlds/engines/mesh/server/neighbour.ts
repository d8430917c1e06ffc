import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { log, type Report } from '../../../../actors/effects.js';
import type { Address } from '../../../../actors/network.js';
import type { Silence } from '../../../../actors/operators.js';
import type { Advert } from '../codec.js';
import type { NodeState } from './state.js';

interface Input {
  readonly state: NodeState;
  readonly address: Address;
}

export type NeighbourEvent =
  | { type: 'join' }
  | { type: 'heard'; id: string }
  | { type: 'update'; adverts: readonly Advert[] }
  | { type: 'left' };

const join = { target: 'calling', actions: 'choose' } as const;
const heard = { target: 'alive', actions: 'identify' } as const;

/** One entry of the neighbour table. A neighbour that we chose to join is called until it answers. */
export const neighbour = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { id: string; chosen: boolean },
    events: {} as NeighbourEvent | Silence,
    emitted: {} as { type: 'call' } | { type: 'vacant' } | Report,
  },
  delays: { callAgain: ({ context }) => context.state.table.rules.callMs },
  guards: {
    chosen: ({ context }) => context.chosen,
    hasNewId: ({ context, event }) => event.type === 'heard' && event.id !== context.id,
  },
  actions: {
    choose: assign({ chosen: true }),
    identify: assign(({ event }) => {
      assertEvent(event, 'heard');
      return { id: event.id };
    }),
    meet: ({ context: { state, id, address } }) => state.meet({ id, address }),
    lose: ({ context: { state, id, address } }) => state.lose({ id, address }),
    learn: ({ context: { state, id }, event }) => {
      assertEvent(event, 'update');
      state.table.learn(id, event.adverts);
    },
  },
}).createMachine({
  id: 'neighbour',
  context: ({ input }) => ({ ...input, id: '', chosen: false }),
  initial: 'unknown',
  states: {
    unknown: { on: { join, heard } },
    calling: {
      entry: emit({ type: 'call' }),
      after: { callAgain: { target: 'calling', reenter: true } },
      on: { heard },
    },
    alive: {
      entry: ['meet', log(({ context }) => `${context.id} is a neighbour`)],
      exit: ['lose', log(({ context }) => `${context.id} is no longer a neighbour`)],
      on: {
        join: { actions: 'choose' },
        heard: { guard: 'hasNewId', reenter: true, ...heard },
        update: { actions: 'learn' },
        left: 'dead',
        silence: 'dead',
      },
    },
    dead: {
      entry: enqueueActions(({ context, enqueue }) => {
        if (!context.chosen) enqueue.emit({ type: 'vacant' });
      }),
      after: { callAgain: { guard: 'chosen', target: 'calling' } },
      on: { join, heard },
    },
  },
});
