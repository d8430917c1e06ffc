import { setup } from 'xstate';

interface Input {
  readonly reconnectMs: () => number;
  /** Starts an attempt, which answers with `connected` or `lost`. */
  readonly dial: () => void;
}

/** Keeps up the link to a server that this one was told to join. */
export const uplink = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as { type: 'connected' | 'lost' | 'rehash' },
  },
  delays: { reconnect: ({ context }) => context.reconnectMs() },
  actions: { dial: ({ context }) => context.dial() },
}).createMachine({
  id: 'uplink',
  context: ({ input }) => input,
  initial: 'dialling',
  states: {
    dialling: { entry: 'dial', on: { connected: 'connected', lost: 'waiting' } },
    connected: { on: { lost: 'waiting' } },
    waiting: { after: { reconnect: 'dialling' }, on: { rehash: 'dialling' } },
  },
});
