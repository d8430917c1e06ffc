import { assertEvent, emit, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import { ERROR, refusal, type RpcMessage } from '../codec/rpc/index.js';
import type { Disconnected } from './channel.js';

interface Input {
  /** Without this, as the spec has it for UDP, a shutdown comes unannounced. */
  readonly announces: boolean;
}

/** What the session asks of its queries. `dismiss` asks for `settled`, once none is left. */
type Order = RpcMessage | { type: 'endLongPolls' } | { type: 'dismiss' };

const ZERO_ID = 'a query id is not 0';

/** The server's end of a connection, on either transport. */
export const session = setup({
  types: {
    context: {} as Input,
    input: {} as Input,
    events: {} as RpcMessage | Disconnected | { type: 'shutDown' | 'idReused' | 'settled' },
    emitted: {} as Effect<RpcMessage> | Order,
  },
  guards: {
    zeroId: ({ event }) => event.type === 'invoke' && event.queryId === 0n,
    announces: ({ context }) => context.announces,
  },
  actions: {
    cancel: emit(({ event }) => {
      assertEvent(event, 'cancel');
      return event;
    }),
    wantFin: send({ type: 'serverWantsFin' }),
    endLongPolls: emit({ type: 'endLongPolls' }),
  },
}).createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'serving',
  on: {
    cancel: { actions: 'cancel' },
    badInvoke: {
      actions: [
        blame(({ event }) => event.rule),
        send(({ event }) => refusal(event, ERROR.header, event.rule)),
      ],
    },
    // An error would be taken for the answer to the first request.
    idReused: { target: '.closed', actions: blame('a query id is unique in its connection') },
    malformed: { target: '.closed', actions: blame(({ event }) => event.rule) },
    disconnected: '.closed',
  },
  states: {
    serving: {
      initial: 'staying',
      on: {
        invoke: [
          {
            guard: 'zeroId',
            actions: [
              blame(ZERO_ID),
              send(({ event }) => refusal(event, ERROR.wrongQueryId, ZERO_ID)),
            ],
          },
          { actions: emit(({ event }) => event) },
        ],
        clientWantsFin: 'draining',
      },
      states: {
        staying: {
          on: {
            shutDown: [
              { guard: 'announces', target: 'leaving' },
              { target: '#session.dismissing' },
            ],
          },
        },
        leaving: { entry: 'wantFin' },
      },
    },
    // The client closes, once it has all its answers.
    draining: {
      entry: 'endLongPolls',
      on: { invoke: { target: 'closed', actions: blame('no request follows rpcClientWantsFin') } },
    },
    dismissing: {
      entry: ['endLongPolls', emit({ type: 'dismiss' })],
      on: {
        invoke: {
          actions: send(({ event }) => refusal(event, ERROR.shuttingDown, 'shutting down')),
        },
        settled: 'closed',
      },
    },
    closed: { type: 'final' },
  },
});
