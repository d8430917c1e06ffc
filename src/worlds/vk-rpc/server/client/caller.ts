import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { send } from '../../../../actors/effects.js';
import {
  ERROR,
  failure,
  type Invoke,
  type Outcome,
  type RpcMessage,
} from '../../codec/rpc/messages.js';
import type { Disconnected } from '../channel.js';

const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 800;

interface Context {
  /** The calls that wait for a connection, and the ids of those that were sent on it. */
  readonly waiting: readonly Invoke[];
  readonly sent: readonly bigint[];
  /** Connections in a row that could not be opened, and why the last could not. */
  readonly failures: number;
  readonly reason: string;
}

/** What the application asks. */
export type Order =
  | { type: 'call'; invoke: Invoke }
  | { type: 'withdraw' | 'expired'; queryId: bigint }
  | { type: 'finish' };

type Emitted =
  | { type: 'send'; message: RpcMessage }
  | { type: 'ended'; queryId: bigint; outcome: Outcome }
  | { type: 'dial' }
  | { type: 'hangUp' };

/** The client's end. It connects when it has something to ask, and never repeats a request. */
export const caller = setup({
  types: {
    context: {} as Context,
    events: {} as Order | RpcMessage | Disconnected | { type: 'connected' },
    emitted: {} as Emitted,
  },
  guards: {
    someWaiting: ({ context }) => context.waiting.length > 0,
    noneSent: ({ context }) => context.sent.length === 0,
  },
  actions: {
    hold: assign(({ context, event }) => {
      assertEvent(event, 'call');
      return { waiting: [...context.waiting, event.invoke] };
    }),
    send: enqueueActions(({ context, enqueue }, invokes: readonly Invoke[]) => {
      const sent = context.sent.concat(invokes.map(({ queryId }) => queryId));
      enqueue.assign({ waiting: [], sent });
      for (const message of invokes) enqueue.emit({ type: 'send', message });
    }),
    // An unknown id is ignored: the call has ended in another way.
    end: enqueueActions(({ context: { sent, waiting }, event, enqueue }, outcome: Outcome) => {
      assertEvent(event, ['answer', 'withdraw', 'expired']);
      const { type, queryId } = event;
      const at = sent.indexOf(queryId);
      if (at >= 0) {
        enqueue.assign({ sent: sent.toSpliced(at, 1) });
        // Of a time-out the server is not told: it has a timer of its own.
        if (type === 'withdraw')
          enqueue.emit({ type: 'send', message: { type: 'cancel', queryId } });
      } else {
        const held = waiting.findIndex((each) => each.queryId === queryId);
        if (held < 0 || type === 'answer') return;
        enqueue.assign({ waiting: waiting.toSpliced(held, 1) });
      }
      enqueue.emit({ type: 'ended', queryId, outcome });
    }),
    failSent: enqueueActions(({ context, enqueue }, reason: string) => {
      const outcome = failure(ERROR.lost, `connection lost: ${reason}`);
      enqueue.assign({ sent: [] });
      for (const queryId of context.sent) enqueue.emit({ type: 'ended', queryId, outcome });
    }),
  },
  delays: {
    backoff: ({ context }) => Math.min(FIRST_BACKOFF_MS * 2 ** context.failures, MAX_BACKOFF_MS),
  },
}).createMachine({
  id: 'caller',
  context: { waiting: [], sent: [], failures: 0, reason: '' },
  initial: 'idle',
  on: {
    call: { actions: 'hold' },
    withdraw: { actions: { type: 'end', params: { type: 'cancelled' } } },
    expired: {
      actions: {
        type: 'end',
        params: ({ context: { failures, reason } }) =>
          failure(ERROR.timeout, failures > 0 ? `client time-out: ${reason}` : 'client time-out'),
      },
    },
  },
  states: {
    idle: { on: { call: { target: 'connecting', actions: 'hold' } } },
    connecting: {
      entry: emit({ type: 'dial' }),
      on: {
        connected: { target: 'connected', actions: assign({ failures: 0 }) },
        disconnected: {
          target: 'resting',
          actions: assign(({ context, event }) => ({
            failures: context.failures + 1,
            reason: event.reason,
          })),
        },
      },
    },
    connected: {
      initial: 'asking',
      exit: emit({ type: 'hangUp' }),
      on: {
        answer: { actions: { type: 'end', params: ({ event }) => event.answer } },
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
          entry: { type: 'send', params: ({ context }) => context.waiting },
          on: {
            call: { actions: { type: 'send', params: ({ event }) => [event.invoke] } },
            serverWantsFin: 'stopping',
            finish: 'stopping',
          },
        },
        stopping: {
          always: [{ guard: 'noneSent', target: '#caller.resting' }, { target: 'draining' }],
        },
        // New calls wait for the next connection.
        draining: {
          entry: send({ type: 'clientWantsFin' }),
          always: { guard: 'noneSent', target: '#caller.resting' },
        },
      },
    },
    resting: {
      after: { backoff: [{ guard: 'someWaiting', target: 'connecting' }, { target: 'idle' }] },
    },
  },
});
