import { assertEvent, assign, emit, setup } from 'xstate';
import type { Verdict } from '../../../actors/journal.js';
import type { Random } from '../../../actors/random.js';
import type { IrcLine } from '../../../worlds/irc/codec/index.js';
import { FAREWELL_MS } from '../client/session.js';

interface Input {
  readonly random: Random;
  readonly stayMs: number;
  readonly reconnectMs: number;
  readonly pauseMs: number;
  readonly isServerInRun: boolean;
}

const around = (ms: number, random: Random): number => Math.ceil(ms * (0.5 + random.fraction()));

/** A bot's time on a network, over as many connections as it takes. It paces the behaviour. */
export const lifecycle = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly welcomes: number; readonly reason: string },
    events: {} as IrcLine | { type: 'leave' } | { type: 'lost'; reason: string },
    emitted: {} as { type: 'dial' } | { type: 'act' } | { type: 'join' | 'quit' },
    output: {} as Verdict,
  },
  delays: {
    stay: ({ context }) => Math.max(0, context.stayMs),
    reconnect: ({ context }) => around(context.reconnectMs, context.random),
    pause: ({ context }) => around(context.pauseMs, context.random),
    farewell: FAREWELL_MS,
  },
  // Somebody else's server that has never let it in is not pestered.
  guards: { persists: ({ context }) => context.welcomes > 0 || context.isServerInRun },
  actions: {
    countWelcome: assign({ welcomes: ({ context }) => context.welcomes + 1 }),
    keepReason: assign(({ event }) => {
      assertEvent(event, 'lost');
      return { reason: event.reason };
    }),
  },
}).createMachine({
  id: 'lifecycle',
  context: ({ input }) => ({ ...input, welcomes: 0, reason: 'was never welcomed' }),
  output: ({ context: { welcomes, reason } }) =>
    welcomes > 0
      ? { ok: true, text: `was on line ${welcomes === 1 ? 'once' : `${welcomes} times`}` }
      : { ok: false, text: reason },
  on: { lost: { target: '.gone', actions: 'keepReason' } },
  initial: 'staying',
  states: {
    staying: {
      after: { stay: 'leaving' },
      on: {
        leave: 'leaving',
        lost: { guard: 'persists', target: '.waiting', actions: 'keepReason' },
      },
      initial: 'dialling',
      states: {
        dialling: {
          entry: emit({ type: 'dial' }),
          on: { '001': { target: 'online', actions: 'countWelcome' } },
        },
        online: {
          entry: emit({ type: 'join' }),
          after: { pause: { target: 'online', reenter: true, actions: emit({ type: 'act' }) } },
        },
        waiting: { after: { reconnect: 'dialling' } },
      },
    },
    leaving: {
      entry: emit({ type: 'quit' }),
      after: { farewell: 'gone' },
      on: { '001': { actions: ['countWelcome', emit({ type: 'quit' })] } },
    },
    gone: { type: 'final' },
  },
});
