import { assign, emit, setup } from 'xstate';
import { log, type Report } from '../../../actors/effects.js';
import type { Random } from '../../../actors/random.js';

interface Input {
  readonly random: Random;
  readonly reconnectMs: number;
}

/** Keeps up the link to a server that this one was told to join. */
export const uplink = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly refusal?: string },
    events: {} as { type: 'connected' | 'lost' | 'rehash' } | { type: 'refused'; text: string },
    emitted: {} as Report | { type: 'dial' },
  },
  guards: { asBefore: ({ context, event }) => 'text' in event && event.text === context.refusal },
  delays: {
    // Two servers that dial each other at the same moment refuse each other, so the wait varies.
    reconnect: ({ context: { random, reconnectMs } }) =>
      random.int(Math.ceil(reconnectMs / 2), reconnectMs),
  },
}).createMachine({
  id: 'uplink',
  context: ({ input }) => input,
  initial: 'dialling',
  states: {
    dialling: {
      entry: emit({ type: 'dial' }),
      on: {
        connected: 'connected',
        refused: [
          { guard: 'asBefore', target: 'waiting' },
          {
            target: 'waiting',
            actions: [
              log(({ event }) => event.text),
              assign({ refusal: ({ event }) => event.text }),
            ],
          },
        ],
      },
    },
    connected: { entry: assign({ refusal: undefined }), on: { lost: 'waiting' } },
    waiting: { after: { reconnect: 'dialling' }, on: { rehash: 'dialling' } },
  },
});
