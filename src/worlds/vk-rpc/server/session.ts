import { assertEvent, emit, setup } from 'xstate';
import { ERROR, type RpcMessage } from '../codec/rpc/messages.js';
import type { Channel } from './channel.js';
import type { Queries } from './queries.js';

interface Context {
  readonly channel: Channel;
  readonly queries: Queries;
  /** Without this, as the spec has it for UDP, a shutdown comes unannounced. */
  readonly announces: boolean;
}

type Event = RpcMessage | { type: 'shutDown' } | { type: 'disconnected' };

const ZERO_ID = 'a query id is not 0';

/** The server's end of a connection, on either transport. */
export const session = setup({
  types: {
    context: {} as Context,
    input: {} as Context,
    events: {} as Event,
    emitted: {} as { type: 'blame'; rule: string },
  },
  guards: {
    zeroId: ({ event }) => 'queryId' in event && event.queryId === 0n,
    idInUse: ({ context, event }) => 'queryId' in event && context.queries.has(event.queryId),
    announces: ({ context }) => context.announces,
    allSettled: ({ context }) => context.queries.size === 0,
  },
  actions: {
    begin: ({ context, event }) => {
      assertEvent(event, 'invoke');
      context.queries.begin(event);
    },
    cancel: ({ context, event }) => {
      assertEvent(event, 'cancel');
      context.queries.end(event.queryId, 'cancelled');
    },
    refuse: ({ context, event }, { code, text }: { code: number; text: string }) => {
      assertEvent(event, ['invoke', 'badInvoke']);
      context.queries.refuse(event.queryId, code, text);
    },
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    wantFin: ({ context }) => context.channel.send({ type: 'serverWantsFin' }),
    endLongPolls: ({ context }) => context.queries.endLongPolls(),
  },
  // Long enough for the last answers to be resent.
  delays: { grace: 1000 },
}).createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'serving',
  on: {
    cancel: { actions: 'cancel' },
    badInvoke: {
      actions: [
        { type: 'blame', params: ({ event }) => event.rule },
        { type: 'refuse', params: ({ event }) => ({ code: ERROR.header, text: event.rule }) },
      ],
    },
    malformed: { target: '.closed', actions: { type: 'blame', params: ({ event }) => event.rule } },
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
              { type: 'blame', params: ZERO_ID },
              { type: 'refuse', params: { code: ERROR.wrongQueryId, text: ZERO_ID } },
            ],
          },
          {
            // An error would be taken for the answer to the first request.
            guard: 'idInUse',
            target: 'closed',
            actions: { type: 'blame', params: 'a query id is unique in its connection' },
          },
          { actions: 'begin' },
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
      on: {
        invoke: {
          target: 'closed',
          actions: { type: 'blame', params: 'no request follows rpcClientWantsFin' },
        },
      },
    },
    dismissing: {
      entry: 'endLongPolls',
      after: {
        grace: [
          { guard: 'allSettled', target: 'closed' },
          { target: 'dismissing', reenter: true },
        ],
      },
      on: {
        invoke: {
          actions: { type: 'refuse', params: { code: ERROR.shuttingDown, text: 'shutting down' } },
        },
      },
    },
    closed: { type: 'final' },
  },
});
