import { assertEvent, assign, enqueueActions, setup } from 'xstate';
import type { Silence } from '../../../../actors/operators.js';
import { readMessage, writeMessage, type Batch } from '../../codec/rpc/index.js';
import { Reader, Writer } from '../../codec/tl.js';
import {
  acknowledges,
  inRange,
  type Contents,
  type Datagram,
  type Range,
} from '../../codec/udp/index.js';
import {
  acknowledge,
  EMPTY_WINDOW,
  packetize,
  push,
  slide,
  type SendWindow,
} from '../../rules/send-window.js';
import { MAX_UNSENT_BYTES } from '../channel.js';
import type { Arrival, Receipt } from './receive-window.js';

export const FIRST_RESEND_MS = 250;
const MAX_RESEND_MS = 1000;
const RESENT_PARTS = 8;
const ACKS_AT_ONCE = 16;
/** How long either direction may stand still before the connection is given up. */
const STALL_MS = 30_000;

interface Context {
  readonly dialled: boolean;
  readonly byHash: boolean;
  readonly window: SendWindow;
  readonly resends: number;
  /** The peer's newest resend request, until it is met. */
  readonly requested?: readonly Range[];
  readonly receipt: Receipt;
  /** Parts heard since the last datagram left, each of which carries the acks. */
  readonly acksOwed: number;
  readonly reason: string;
}

type Event =
  (Datagram & Arrival) | Batch | Silence | { type: 'obsolete' | 'refuse'; reason: string };
type Emitted =
  Batch | { type: 'send'; contents: Contents; byHash: boolean } | { type: 'blame'; rule: string };

interface Enqueue {
  emit(event: Emitted): void;
  assign(next: Context): void;
}

/** Takes on the next context, and sends a datagram for each payload, with the acks. */
function post(enqueue: Enqueue, next: Context, payloads: Omit<Contents, 'acks'>[]): void {
  const { receipt, byHash } = next;
  for (const { parts, notice } of payloads) {
    enqueue.emit({ type: 'send', contents: { acks: receipt.acks, parts, notice }, byHash });
  }
  enqueue.assign(payloads.length > 0 ? { ...next, acksOwed: 0 } : next);
}

function postFresh(enqueue: Enqueue, next: Context): void {
  const [fresh, window] = slide(next.window);
  post(enqueue, { ...next, window }, packetize(fresh));
}

const refuse = (rule: string) =>
  ({ target: '#udpLink.closed', actions: { type: 'refuse', params: rule } }) as const;

/** Either end of one generation of a UDP connection. */
export const udpLink = setup({
  types: {
    context: {} as Context,
    input: {} as { dialled: boolean },
    events: {} as Event,
    emitted: {} as Emitted,
    output: {} as string,
  },
  guards: {
    dialled: ({ context }) => context.dialled,
    byHash: ({ event }) => event.type === 'datagram' && 'hash' in event.route,
    overfull: ({ context }) => context.window.keptBytes > MAX_UNSENT_BYTES,
    someUnacknowledged: ({ context }) => context.window.sent.length > 0,
    acknowledgesSome: ({ context: { window }, event }) =>
      event.type === 'datagram' && window.sent.map(({ seq }) => seq).some(acknowledges(event.acks)),
    gapsRequested: ({ context }) => context.requested !== undefined,
    midMessage: ({ context }) => context.receipt.isMidMessage,
    advances: ({ context, event }) =>
      event.type === 'datagram' && event.receipt.acks.prefix !== context.receipt.acks.prefix,
    someOwed: ({ context }) => context.acksOwed > 0,
    noneOwed: ({ context }) => context.acksOwed === 0,
    manyOwed: ({ context }) => context.acksOwed >= ACKS_AT_ONCE,
  },
  actions: {
    transmit: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'rpc');
      const messages = event.messages.map((each) => writeMessage(new Writer(), each).bytes());
      postFresh(enqueue, { ...context, window: push(context.window, messages) });
    }),
    absorb: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'datagram');
      const { acks, parts, notice, receipt, brokenRule } = event;
      const window = acknowledge(context.window, acks);
      const resends = window.sent.length < context.window.sent.length ? 0 : context.resends;
      const requested = notice?.type === 'resendRequest' ? notice.ranges : context.requested;
      const acksOwed = context.acksOwed + parts.length;
      const messages = event.messages.map((bytes) => readMessage(new Reader(bytes)));
      if (messages.length > 0) enqueue.emit({ type: 'rpc', messages });
      postFresh(enqueue, { ...context, window, resends, requested, receipt, acksOwed });
      if (brokenRule) enqueue.raise({ type: 'refuse', reason: brokenRule });
    }),
    // Only the two ends: the last parts show the receiver its gaps, and it asks for those.
    resend: enqueueActions(({ context, enqueue }) => {
      const { sent } = context.window;
      const ends = sent.toSpliced(RESENT_PARTS, sent.length - 2 * RESENT_PARTS);
      post(enqueue, { ...context, resends: context.resends + 1 }, packetize(ends));
    }),
    fillGaps: enqueueActions(({ context, enqueue }) => {
      const { window, requested } = context;
      const missing = window.sent.filter(({ seq }) => requested?.some((gap) => inRange(seq, gap)));
      post(enqueue, { ...context, requested: undefined }, packetize(missing));
    }),
    requestGaps: enqueueActions(({ context, enqueue }) => {
      const notice = { type: 'resendRequest', ranges: context.receipt.gaps } as const;
      if (notice.ranges.length > 0) post(enqueue, context, [{ parts: [], notice }]);
    }),
    acknowledge: enqueueActions(({ context, enqueue }) => post(enqueue, context, [{ parts: [] }])),
    refuse: enqueueActions(({ enqueue }, rule: string) => {
      enqueue.assign({ reason: rule });
      enqueue.emit({ type: 'blame', rule });
    }),
  },
  delays: {
    resend: ({ context }) => Math.min(FIRST_RESEND_MS * 1.5 ** context.resends, MAX_RESEND_MS),
    resendRequest: 150,
    refill: 100,
    ack: 10,
    stall: STALL_MS,
  },
}).createMachine({
  id: 'udpLink',
  context: ({ input }) => ({
    dialled: input.dialled,
    byHash: false,
    window: EMPTY_WINDOW,
    resends: 0,
    receipt: { acks: {}, gaps: [], isMidMessage: false },
    acksOwed: 0,
    reason: 'it was closed',
  }),
  output: ({ context }) => context.reason,
  initial: 'open',
  states: {
    open: {
      type: 'parallel',
      on: {
        rpc: [
          { guard: 'overfull', ...refuse(`at most ${MAX_UNSENT_BYTES} bytes go unacknowledged`) },
          { actions: 'transmit' },
        ],
        refuse: {
          target: 'closed',
          actions: { type: 'refuse', params: ({ event }) => event.reason },
        },
        obsolete: { target: 'closed', actions: assign({ reason: ({ event }) => event.reason }) },
        silence: 'closed',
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
            established: { entry: assign({ byHash: true }) },
          },
        },
        sending: {
          initial: 'settled',
          states: {
            settled: { always: { guard: 'someUnacknowledged', target: 'unacknowledged' } },
            unacknowledged: {
              initial: 'waiting',
              after: { stall: refuse(`a part is acknowledged within ${STALL_MS / 1000} s`) },
              on: { datagram: { guard: 'acknowledgesSome', target: 'settled' } },
              states: {
                waiting: {
                  after: { resend: { target: 'waiting', reenter: true, actions: 'resend' } },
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
            whole: { always: { guard: 'midMessage', target: 'unfinished' } },
            unfinished: {
              initial: 'waiting',
              after: { stall: refuse(`a missing part is resent within ${STALL_MS / 1000} s`) },
              on: { datagram: { guard: 'advances', target: 'whole' } },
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
          on: { datagram: { actions: 'absorb' } },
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
