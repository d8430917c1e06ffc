import { setup } from 'xstate';
import { FAREWELL_MS } from '../client/session.js';

export interface VisitPlan {
  readonly stayMs: number;
  readonly reconnectMs: () => number;
  readonly pauseMs: () => number;
  /** Whether a lost connection is worth another. */
  readonly persists: () => boolean;
  /** Starts a connection, which answers with `welcomed` and in the end with `lost`. */
  readonly dial: () => void;
  readonly act: () => void;
  readonly quit: () => void;
}

/** A bot's time on a network, over as many connections as it takes. */
export const visit = setup({
  types: {
    input: {} as VisitPlan,
    context: {} as VisitPlan,
    events: {} as { type: 'welcomed' | 'lost' | 'leave' },
  },
  delays: {
    stay: ({ context }) => context.stayMs,
    reconnect: ({ context }) => context.reconnectMs(),
    pause: ({ context }) => context.pauseMs(),
    farewell: FAREWELL_MS,
  },
  guards: { persists: ({ context }) => context.persists() },
  actions: {
    dial: ({ context }) => context.dial(),
    act: ({ context }) => context.act(),
    quit: ({ context }) => context.quit(),
  },
}).createMachine({
  id: 'visit',
  context: ({ input }) => input,
  initial: 'staying',
  states: {
    staying: {
      after: { stay: 'leaving' },
      on: { leave: 'leaving', lost: [{ guard: 'persists', target: '.waiting' }, 'gone'] },
      initial: 'dialling',
      states: {
        dialling: { entry: 'dial', on: { welcomed: 'online' } },
        online: { after: { pause: { target: 'online', reenter: true, actions: 'act' } } },
        waiting: { after: { reconnect: 'dialling' } },
      },
    },
    leaving: { entry: 'quit', after: { farewell: 'gone' }, on: { lost: 'gone' } },
    gone: { type: 'final' },
  },
});
