import { assign, emit, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import type { RpcMessage } from '../codec/rpc/index.js';
import type { Disconnected } from './channel.js';

const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 800;

interface Context {
  /** Calls that wait for a connection. */
  readonly waiting: number;
  /** Connections in a row that could not be opened. */
  readonly failures: number;
  /** Why the last one failed. */
  readonly reason: string;
}

export type CallerEvent =
  | RpcMessage
  | Disconnected
  | { type: 'connected' }
  // What the client says of its calls. `busy` or `drained` answers `hold`.
  | { type: 'waiting'; count: number }
  | { type: 'busy' | 'drained' | 'finish' };

/** From `ask` until `hold`, calls go straight to the connection. */
type Emitted =
  | { type: 'dial' | 'ask' | 'hold' }
  | { type: 'send'; message: RpcMessage }
  | { type: 'hangUp'; reason: string };

/** The client's end. It connects when it has something to ask. */
export const caller = setup({
  types: {
    context: {} as Context,
    events: {} as CallerEvent,
    emitted: {} as Emitted,
  },
  guards: { someWaiting: ({ context }) => context.waiting > 0 },
  delays: {
    backoff: ({ context }) => Math.min(FIRST_BACKOFF_MS * 2 ** context.failures, MAX_BACKOFF_MS),
  },
}).createMachine({
  id: 'caller',
  context: { waiting: 0, failures: 0, reason: '' },
  initial: 'idle',
  on: { waiting: { actions: assign({ waiting: ({ event }) => event.count }) } },
  states: {
    idle: { always: { guard: 'someWaiting', target: 'connecting' } },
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
      on: {
        disconnected: {
          target: 'resting',
          actions: assign({ reason: ({ event }) => event.reason }),
        },
        malformed: {
          target: 'resting',
          actions: assign({ reason: ({ event }) => event.rule }),
        },
      },
      states: {
        asking: {
          entry: emit({ type: 'ask' }),
          exit: emit({ type: 'hold' }),
          on: { serverWantsFin: 'stopping', finish: 'stopping' },
        },
        stopping: { on: { drained: '#caller.resting', busy: 'draining' } },
        draining: { entry: send({ type: 'clientWantsFin' }), on: { drained: '#caller.resting' } },
      },
    },
    resting: {
      entry: emit(({ context }) => ({ type: 'hangUp', reason: context.reason })),
      after: { backoff: 'idle' },
    },
  },
});
