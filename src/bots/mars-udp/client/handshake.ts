import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Command, Message } from '../../../worlds/mars-udp/codec.js';
import { MAX_SENDS, TIMEOUT_MS } from '../../../worlds/mars-udp/rules.js';

/** Enough for the first windows of several connections, whose SYNs are late or lost. */
export const MAX_HELD = 256;

interface Context {
  readonly command: Command;
  readonly sends: number;
  readonly held: readonly Message[];
}

export type Step =
  | { type: 'call' }
  /** `held` overtook the SYN, and belongs to its connection. */
  | { type: 'answered'; id: number; held: readonly Message[] }
  | { type: 'unanswered' };

/** The ground station's side of opening a connection. */
export const handshake = setup({
  types: {
    input: {} as { command: Command },
    context: {} as Context,
    events: {} as Message,
    emitted: {} as Step,
  },
  delays: { timeout: TIMEOUT_MS },
  guards: {
    isOurs: ({ context, event }) =>
      event.type === 'syn' && event.id !== 0 && event.command === context.command,
    exhausted: ({ context }) => context.sends >= MAX_SENDS,
  },
  actions: {
    call: enqueueActions(({ context, enqueue }) => {
      enqueue.emit({ type: 'call' });
      enqueue.assign({ sends: context.sends + 1 });
    }),
    hold: assign({ held: ({ context, event }) => [...context.held, event].slice(-MAX_HELD) }),
    handOver: emit(({ context, event }) => ({
      type: 'answered' as const,
      id: event.id ?? 0,
      held: context.held.filter(({ id }) => id === event.id),
    })),
    giveUp: emit({ type: 'unanswered' }),
  },
}).createMachine({
  id: 'handshake',
  context: ({ input }) => ({ ...input, sends: 0, held: [] }),
  initial: 'calling',
  states: {
    calling: {
      entry: 'call',
      after: {
        timeout: [
          { guard: 'exhausted', target: 'unanswered' },
          { target: 'calling', reenter: true },
        ],
      },
      on: {
        syn: { guard: 'isOurs', target: 'answered', actions: 'handOver' },
        data: { actions: 'hold' },
      },
    },
    answered: { type: 'final' },
    unanswered: { type: 'final', entry: 'giveUp' },
  },
});
