import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { MAX_TIMEOUT_MS, type RpcMessage } from '../../codec/rpc/messages.js';
import type { Datagram } from '../../codec/udp/index.js';
import { MAX_UNSENT_BYTES } from '../channel.js';
import type { Stream } from './stream.js';

const FIRST_RESEND_MS = 250;
const MAX_RESEND_MS = 1000;
const ACKS_AT_ONCE = 16;
/** How long either direction may stand still before the connection is given up. */
export const STALL_MS = 30_000;

interface Input {
  readonly stream: Stream;
  readonly dialled: boolean;
}

type Event =
  | Datagram
  | { type: 'transmit'; messages: readonly RpcMessage[] }
  | { type: 'acknowledged' | 'advanced' | 'close' }
  | { type: 'refuse'; rule: string };

const refuse = (rule: string) =>
  ({ target: '#udpLink.closed', actions: { type: 'blame', params: rule } }) as const;

/** Either end of one generation of a UDP connection. */
export const udpLink = setup({
  types: {
    context: {} as Input & { readonly resends: number },
    input: {} as Input,
    events: {} as Event,
    emitted: {} as { type: 'blame'; rule: string },
  },
  guards: {
    dialled: ({ context }) => context.dialled,
    byHash: ({ event }) => event.type === 'datagram' && 'hash' in event.route,
    overfull: ({ context }) => context.stream.outgoing.keptBytes > MAX_UNSENT_BYTES,
    someUnacknowledged: ({ context }) => !context.stream.outgoing.isSettled,
    someUnfinished: ({ context }) => !context.stream.incoming.isSettled,
    gapsRequested: ({ context }) => context.stream.requested !== undefined,
    someOwed: ({ context }) => context.stream.acksOwed > 0,
    noneOwed: ({ context }) => context.stream.acksOwed === 0,
    manyOwed: ({ context }) => context.stream.acksOwed >= ACKS_AT_ONCE,
  },
  actions: {
    useHash: ({ context }) => (context.stream.established = true),
    transmit: ({ context, event }) => {
      assertEvent(event, 'transmit');
      context.stream.transmit(event.messages);
    },
    absorb: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'datagram');
      const { acknowledged, advanced, brokenRule } = context.stream.absorb(event);
      if (brokenRule) return enqueue.raise({ type: 'refuse', rule: brokenRule });
      if (acknowledged) enqueue.raise({ type: 'acknowledged' });
      if (advanced) enqueue.raise({ type: 'advanced' });
    }),
    resend: ({ context }) => context.stream.resend(),
    backOff: assign({ resends: ({ context }) => context.resends + 1 }),
    resetBackOff: assign({ resends: 0 }),
    fillGaps: ({ context }) => context.stream.fillGaps(),
    requestGaps: ({ context }) => context.stream.requestGaps(),
    acknowledge: ({ context }) => context.stream.send(),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
  },
  delays: {
    resend: ({ context }) => Math.min(FIRST_RESEND_MS * 1.5 ** context.resends, MAX_RESEND_MS),
    resendRequest: 150,
    refill: 100,
    ack: 10,
    stall: STALL_MS,
    // There is no keep-alive. Both outlast any long poll, and the client forgets first.
    idle: ({ context }) => MAX_TIMEOUT_MS + (context.dialled ? 60_000 : 120_000),
  },
}).createMachine({
  id: 'udpLink',
  context: ({ input }) => ({ ...input, resends: 0 }),
  initial: 'open',
  states: {
    open: {
      type: 'parallel',
      on: {
        transmit: [
          { guard: 'overfull', ...refuse(`at most ${MAX_UNSENT_BYTES} bytes go unacknowledged`) },
          { actions: 'transmit' },
        ],
        refuse: { target: 'closed', actions: { type: 'blame', params: ({ event }) => event.rule } },
        close: 'closed',
      },
      states: {
        naming: {
          initial: 'new',
          states: {
            new: {
              always: [{ guard: 'dialled', target: 'awaitingPid' }, { target: 'awaitingHash' }],
            },
            awaitingPid: { on: { datagram: 'established' } },
            awaitingHash: { on: { datagram: { guard: 'byHash', target: 'established' } } },
            established: { entry: 'useHash' },
          },
        },
        hearing: {
          initial: 'alive',
          states: {
            alive: {
              after: { idle: '#udpLink.closed' },
              on: { datagram: { target: 'alive', reenter: true, actions: 'absorb' } },
            },
          },
        },
        sending: {
          initial: 'settled',
          states: {
            settled: { always: { guard: 'someUnacknowledged', target: 'unacknowledged' } },
            unacknowledged: {
              initial: 'waiting',
              entry: 'resetBackOff',
              after: { stall: refuse(`a part is acknowledged within ${STALL_MS / 1000} s`) },
              on: { acknowledged: 'settled' },
              states: {
                waiting: {
                  after: {
                    resend: { target: 'waiting', reenter: true, actions: ['resend', 'backOff'] },
                  },
                },
              },
            },
          },
        },
        // A peer may repeat its request far faster than the parts can reach it.
        filling: {
          initial: 'ready',
          states: {
            ready: { always: { guard: 'gapsRequested', target: 'resting', actions: 'fillGaps' } },
            resting: { after: { refill: 'ready' } },
          },
        },
        receiving: {
          initial: 'whole',
          states: {
            whole: { always: { guard: 'someUnfinished', target: 'unfinished' } },
            unfinished: {
              initial: 'waiting',
              after: { stall: refuse(`a missing part is resent within ${STALL_MS / 1000} s`) },
              on: { advanced: 'whole' },
              states: {
                waiting: {
                  after: {
                    resendRequest: { target: 'waiting', reenter: true, actions: 'requestGaps' },
                  },
                },
              },
            },
          },
        },
        acknowledging: {
          initial: 'paid',
          states: {
            paid: { always: { guard: 'someOwed', target: 'owing' } },
            // An ack waits a moment for data that it can ride with.
            owing: {
              after: { ack: { target: 'paid', actions: 'acknowledge' } },
              always: [
                { guard: 'manyOwed', target: 'paid', actions: 'acknowledge' },
                { guard: 'noneOwed', target: 'paid' },
              ],
            },
          },
        },
      },
    },
    closed: { type: 'final' },
  },
});
