import { assertEvent, assign, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import { RST, syn, type Message, type Packet } from '../../../worlds/mars-udp/codec.js';
import type { Note } from '../../../worlds/mars-udp/notes.js';
import { MAX_SENDS, TIMEOUT_MS } from '../../../worlds/mars-udp/rules.js';
import {
  CANCELLED,
  report,
  type Cancel,
  type TransferContext,
} from '../../../worlds/mars-udp/server/ending.js';
import { describe } from '../../../worlds/mars-udp/view/describe.js';

/** Enough for the first windows of several connections, whose SYNs are late or lost. */
export const MAX_HELD = 256;

/** While the id is 0 no connection is open, and `ending` says why. */
interface Context extends TransferContext {
  readonly sends: number;
  /** Data that overtook a SYN. */
  readonly held: readonly Message[];
  /** The last packet that opened no connection. */
  readonly last?: Message;
}

/** The ground station's side of opening a connection. */
export const handshake = setup({
  types: {
    input: {} as Pick<Context, 'command'>,
    context: {} as Context,
    events: {} as Message | Cancel,
    emitted: {} as Effect<Packet, Note>,
    output: {} as Pick<Context, 'id' | 'held' | 'ending'>,
  },
  delays: { timeout: TIMEOUT_MS },
  actions: {
    keepLast: assign(({ event }) => (event.type === 'cancel' ? {} : { last: event })),
    fail: assign(({ context: { last } }, what: string) => {
      const answer = last ? `last sent ${describe(last)}` : 'sent nothing';
      return { ending: { result: 'failed' as const, text: `${what}; the probe ${answer}` } };
    }),
  },
  guards: {
    isOurs: ({ context, event }) => {
      assertEvent(event, 'syn');
      return event.command === context.command;
    },
    exhausted: ({ context }) => context.sends >= MAX_SENDS,
  },
}).createMachine({
  id: 'handshake',
  context: ({ input }) => ({ ...input, id: 0, sends: 0, held: [], ending: CANCELLED }),
  output: ({ context }) => context,
  initial: 'calling',
  states: {
    calling: {
      entry: [
        send(({ context }) => ({ ...syn(context.command), id: 0 })),
        assign({ sends: ({ context }) => context.sends + 1 }),
      ],
      after: {
        timeout: [
          { guard: 'exhausted', target: 'unanswered' },
          { target: 'calling', reenter: true },
        ],
      },
      on: {
        syn: [
          {
            guard: 'isOurs',
            target: 'answered',
            actions: assign({ id: ({ event }) => event.id }),
          },
          { actions: 'keepLast' },
        ],
        data: {
          actions: [
            'keepLast',
            assign({
              held: ({ context, event }) => [...context.held, event].slice(-MAX_HELD),
            }),
          ],
        },
        invalid: { actions: ['keepLast', send(({ event: { id = 0 } }) => ({ ...RST, id }))] },
        rst: { actions: 'keepLast' },
        cancel: 'cancelled',
      },
    },
    answered: { type: 'final' },
    cancelled: { type: 'final', entry: { type: 'fail', params: CANCELLED.text } },
    unanswered: {
      type: 'final',
      entry: [{ type: 'fail', params: `${MAX_SENDS} SYNs opened no connection` }, report],
    },
  },
});
