import { assign, enqueueActions, setup } from 'xstate';
import { note, send, type Effect } from '../../../actors/effects.js';
import type { Note, Post } from '../../engines/mesh/notes.js';
import type { Packet, Part } from '../codec.js';
import {
  ACK_TIMEOUT_MS,
  CHUNK_BYTES,
  frameOf,
  idsIn,
  isIn,
  MAX_NO_ACKS,
  RESENDS,
  type Frame,
} from '../rules.js';

interface Input {
  readonly post: Post;
  readonly sequence: number;
}

interface Context extends Input {
  /** None for a message, which is over once it is acknowledged. */
  readonly chunks: number;
  readonly frame: Frame;
  /** The chunks that go out next. */
  readonly due: readonly number[];
  readonly resends: number;
  readonly noAcks: number;
  readonly failure?: string;
}

const resend = (target: string) =>
  [
    { guard: 'mayResend', target, reenter: true, actions: 'resend' },
    { target: 'givenUp' },
  ] as const;

/** Sends a MSG, or a FILE_INFO and then one frame at a time with selective repeat. */
export const upload = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Packet,
    emitted: {} as Effect<Part, Note>,
    output: {} as { failure: string | undefined },
  },
  delays: { ackTimeout: ACK_TIMEOUT_MS },
  guards: {
    mayResend: ({ context }) => context.resends < RESENDS,
    isWhole: ({ context }) => context.frame.end === context.chunks,
    // An ACK that names no chunk can only be taken on trust.
    acksFrame: ({ context, event }) => event.chunks === 0 || isIn(context.frame, event.chunkId),
    asksForChunks: ({ context: { frame, noAcks }, event }) =>
      event.type === 'noAck' && noAcks < MAX_NO_ACKS && event.missing.some((id) => isIn(frame, id)),
  },
  actions: {
    sendHead: send(({ context: { post, sequence, chunks } }) => ({
      type: post.kind === 'text' ? 'msg' : 'fileInfo',
      sequence,
      chunks,
      data: Buffer.from(post.text),
    })),
    sendChunks: enqueueActions(({ context: { post, sequence, chunks, due }, enqueue }) => {
      for (const chunkId of due) {
        const data = post.bytes.subarray(chunkId * CHUNK_BYTES, (chunkId + 1) * CHUNK_BYTES);
        enqueue.emit({
          type: 'send',
          message: { type: 'fileChunk', sequence, chunkId, chunks, data },
        });
      }
    }),
    nextFrame: assign(({ context }) => {
      const frame = frameOf(context.frame.end, context.chunks);
      return { frame, due: idsIn(frame), resends: 0, noAcks: 0 };
    }),
    resend: assign(({ context }) => ({ due: idsIn(context.frame), resends: context.resends + 1 })),
    report: note(({ context: { post, frame, chunks } }) => ({
      type: 'progress',
      serial: post.serial,
      share: frame.first / chunks,
    })),
  },
}).createMachine({
  id: 'upload',
  context: ({ input }) => ({
    ...input,
    chunks: input.post.kind === 'file' ? Math.ceil(input.post.bytes.length / CHUNK_BYTES) : 0,
    frame: { first: 0, end: 0 },
    due: [],
    resends: 0,
    noAcks: 0,
  }),
  output: ({ context }) => ({ failure: context.failure }),
  initial: 'awaitingAck',
  states: {
    awaitingAck: {
      entry: 'sendHead',
      after: { ackTimeout: resend('awaitingAck') },
      on: { ack: 'advancing' },
    },
    advancing: {
      always: [
        { guard: 'isWhole', target: 'delivered' },
        { target: 'awaitingFrameAck', actions: ['nextFrame', 'report'] },
      ],
    },
    awaitingFrameAck: {
      entry: 'sendChunks',
      after: { ackTimeout: resend('awaitingFrameAck') },
      on: {
        ack: { guard: 'acksFrame', target: 'advancing' },
        noAck: {
          guard: 'asksForChunks',
          target: 'awaitingFrameAck',
          reenter: true,
          actions: assign(({ context: { frame, noAcks }, event }) => ({
            due: [...new Set(event.missing)].filter((id) => isIn(frame, id)),
            resends: 0,
            noAcks: noAcks + 1,
          })),
        },
      },
    },
    delivered: { type: 'final' },
    givenUp: { type: 'final', entry: assign({ failure: `no ACK after ${RESENDS} resends` }) },
  },
});
