import { assign, emit, setup } from 'xstate';
import { ACK_TIMEOUT_MS, frameOf, idsIn, MAX_NO_ACKS, RESENDS, type Frame } from '../rules.js';

interface Context {
  /** None for a message, which is over once it is acknowledged. */
  readonly chunks: number;
  readonly frame: Frame;
  readonly resends: number;
  readonly noAcks: number;
}

type Heard =
  { type: 'ack'; chunkId: number; chunks: number } | { type: 'noAck'; missing: readonly number[] };

type Order =
  /** Send the MSG or the FILE_INFO. */
  | { type: 'head' }
  | { type: 'chunks'; ids: readonly number[] }
  | { type: 'progress'; share: number }
  | { type: 'settled'; failure?: string };

const isIn = ({ first, end }: Frame, id: number): boolean => id >= first && id < end;
const missingIn = ({ frame }: Context, event: Heard): number[] =>
  event.type === 'noAck' ? [...new Set(event.missing)].filter((id) => isIn(frame, id)) : [];

/** Sends a message or a file: its head, and then one frame at a time with selective repeat. */
export const upload = setup({
  types: {
    input: {} as { chunks: number },
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Order,
  },
  delays: { ackTimeout: ACK_TIMEOUT_MS },
  guards: {
    mayResend: ({ context }) => context.resends < RESENDS,
    isWhole: ({ context }) => context.frame.end === context.chunks,
    // An ACK that names no chunk can only be taken on trust.
    acksFrame: ({ context, event }) =>
      event.type === 'ack' && (event.chunks === 0 || isIn(context.frame, event.chunkId)),
    asksForChunks: ({ context, event }) =>
      context.noAcks < MAX_NO_ACKS && missingIn(context, event).length > 0,
  },
  actions: {
    sendHead: emit({ type: 'head' }),
    sendFrame: emit(({ context }) => ({ type: 'chunks' as const, ids: idsIn(context.frame) })),
    sendMissing: emit(({ context, event }) => ({
      type: 'chunks' as const,
      ids: missingIn(context, event),
    })),
    nextFrame: assign(({ context }) => ({
      frame: frameOf(context.frame.end, context.chunks),
      resends: 0,
      noAcks: 0,
    })),
    countResend: assign({ resends: ({ context }) => context.resends + 1 }),
    countNoAck: assign({ noAcks: ({ context }) => context.noAcks + 1, resends: 0 }),
    report: emit(({ context }) => ({
      type: 'progress' as const,
      share: context.frame.first / context.chunks,
    })),
    succeed: emit({ type: 'settled' }),
    giveUp: emit({ type: 'settled', failure: `no ACK after ${RESENDS} resends` }),
  },
}).createMachine({
  id: 'upload',
  context: ({ input }) => ({ ...input, frame: { first: 0, end: 0 }, resends: 0, noAcks: 0 }),
  initial: 'announcing',
  states: {
    announcing: {
      entry: 'sendHead',
      after: {
        ackTimeout: [
          { guard: 'mayResend', target: 'announcing', reenter: true, actions: 'countResend' },
          { target: 'givenUp' },
        ],
      },
      on: { ack: 'advancing' },
    },
    advancing: {
      always: [
        { guard: 'isWhole', target: 'delivered' },
        { target: 'awaitingFrameAck', actions: ['nextFrame', 'report', 'sendFrame'] },
      ],
    },
    awaitingFrameAck: {
      after: {
        ackTimeout: [
          {
            guard: 'mayResend',
            target: 'awaitingFrameAck',
            reenter: true,
            actions: ['countResend', 'sendFrame'],
          },
          { target: 'givenUp' },
        ],
      },
      on: {
        ack: { guard: 'acksFrame', target: 'advancing' },
        noAck: {
          guard: 'asksForChunks',
          target: 'awaitingFrameAck',
          reenter: true,
          actions: ['countNoAck', 'sendMissing'],
        },
      },
    },
    delivered: { type: 'final', entry: 'succeed' },
    givenUp: { type: 'final', entry: 'giveUp' },
  },
});
