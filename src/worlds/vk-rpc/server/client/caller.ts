import { assertEvent, assign, emit, setup } from 'xstate';
import { ERROR, failure, type RpcMessage } from '../../codec/rpc/messages.js';
import type { Channel } from '../channel.js';
import type { Calls } from './calls.js';

const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 800;

interface Context {
  readonly calls: Calls;
  readonly channel?: Channel;
  /** Connections in a row that could not be opened, and why the last could not. */
  readonly failures: number;
  readonly reason: string;
}

type Event =
  | RpcMessage
  // From the application. A call is among `calls.waiting` by then.
  | { type: 'call' | 'finish' }
  | { type: 'withdraw' | 'expired'; queryId: bigint }
  // From the transport
  | { type: 'connected'; channel: Channel }
  | { type: 'disconnected'; reason: string };

/** The client's end. It connects when it has something to ask, and never repeats a request. */
export const caller = setup({
  types: {
    context: {} as Context,
    input: {} as Calls,
    events: {} as Event,
    emitted: {} as { type: 'dial' },
  },
  guards: {
    someWaiting: ({ context }) => context.calls.waiting.size > 0,
    noneSent: ({ context }) => context.calls.sent.size === 0,
  },
  actions: {
    dial: emit({ type: 'dial' }),
    keepChannel: assign(({ event }) => {
      assertEvent(event, 'connected');
      return { channel: event.channel, failures: 0 };
    }),
    countFailure: assign(({ context, event }) => {
      assertEvent(event, 'disconnected');
      return { failures: context.failures + 1, reason: event.reason };
    }),
    sendWaiting: ({ context: { calls, channel } }) => channel && calls.sendWaiting(channel),
    settle: ({ context, event }) => {
      assertEvent(event, 'answer');
      if (context.calls.sent.has(event.queryId)) context.calls.end(event.queryId, event.answer);
    },
    withdraw: ({ context: { calls, channel }, event }) => {
      assertEvent(event, 'withdraw');
      if (calls.sent.has(event.queryId)) channel?.send({ type: 'cancel', queryId: event.queryId });
      calls.end(event.queryId, { type: 'cancelled' });
    },
    // The server has a timer of its own, so it is not told.
    expire: ({ context: { calls, failures, reason }, event }) => {
      assertEvent(event, 'expired');
      const text = failures > 0 ? `client time-out: ${reason}` : 'client time-out';
      calls.end(event.queryId, failure(ERROR.timeout, text));
    },
    failSent: ({ context }, reason: string) =>
      context.calls.failSent(failure(ERROR.lost, `connection lost: ${reason}`)),
    wantFin: ({ context }) => context.channel?.send({ type: 'clientWantsFin' }),
    hangUp: ({ context }) => context.channel?.close(),
  },
  delays: {
    backoff: ({ context }) => Math.min(FIRST_BACKOFF_MS * 2 ** context.failures, MAX_BACKOFF_MS),
  },
}).createMachine({
  id: 'caller',
  context: ({ input }) => ({ calls: input, failures: 0, reason: '' }),
  initial: 'idle',
  on: { withdraw: { actions: 'withdraw' }, expired: { actions: 'expire' } },
  states: {
    idle: { on: { call: 'connecting' } },
    connecting: {
      entry: 'dial',
      on: {
        connected: { target: 'connected', actions: 'keepChannel' },
        disconnected: { target: 'resting', actions: 'countFailure' },
      },
    },
    connected: {
      initial: 'asking',
      exit: 'hangUp',
      on: {
        answer: { actions: 'settle' },
        disconnected: {
          target: 'resting',
          actions: { type: 'failSent', params: ({ event }) => event.reason },
        },
        malformed: {
          target: 'resting',
          actions: { type: 'failSent', params: ({ event }) => event.rule },
        },
      },
      states: {
        asking: {
          entry: 'sendWaiting',
          on: { call: { actions: 'sendWaiting' }, serverWantsFin: 'stopping', finish: 'stopping' },
        },
        stopping: {
          always: [{ guard: 'noneSent', target: '#caller.resting' }, { target: 'draining' }],
        },
        // New calls wait for the next connection.
        draining: { entry: 'wantFin', always: { guard: 'noneSent', target: '#caller.resting' } },
      },
    },
    resting: {
      after: { backoff: [{ guard: 'someWaiting', target: 'connecting' }, { target: 'idle' }] },
    },
  },
});
