import { assign, emit, enqueueActions, setup } from 'xstate';
import { send } from '../../../../actors/effects.js';
import type { LinkEvent, Outgoing } from '../../../../actors/link.js';
import type { Silence } from '../../../../actors/operators.js';
import type { Block, Received } from '../../../../worlds/irc/codec/index.js';

const BLOCK_BYTES = 16 * 1024;
/** How long a transfer may go without progress. */
export const STALL_MS = 60_000;

/** Sends a file, and stays until the other side has counted all of it. Its output says if it has. */
export const dccSend = setup({
  types: {
    input: {} as { bytes: Buffer },
    context: {} as { bytes: Buffer; sentBytes: number; isWhole: boolean },
    events: {} as Received | LinkEvent,
    emitted: {} as Outgoing<Block>,
    output: {} as boolean,
  },
  delays: { stall: STALL_MS },
  guards: {
    isEmpty: ({ context }) => context.bytes.length === 0,
    hasMore: ({ context }) => context.sentBytes < context.bytes.length,
    allReceived: ({ context, event }) =>
      event.type === 'received' && event.totalBytes === context.bytes.length,
  },
  actions: {
    sendBlock: enqueueActions(({ context: { bytes, sentBytes }, enqueue }) => {
      const block = bytes.subarray(sentBytes, sentBytes + BLOCK_BYTES);
      enqueue.assign({ sentBytes: sentBytes + block.length });
      enqueue.emit({ type: 'send', message: { type: 'block', bytes: block } });
      enqueue.emit({ type: 'flush' });
    }),
  },
}).createMachine({
  id: 'dccSend',
  context: ({ input }) => ({ ...input, sentBytes: 0, isWhole: false }),
  output: ({ context }) => context.isWhole,
  on: { received: { guard: 'allReceived', target: '.done' }, disconnected: '.failed' },
  initial: 'opened',
  states: {
    opened: { always: [{ guard: 'isEmpty', target: 'done' }, 'sending'] },
    sending: {
      entry: 'sendBlock',
      after: { stall: 'failed' },
      on: { flushed: [{ guard: 'hasMore', target: 'sending', reenter: true }, 'awaitingCount'] },
    },
    awaitingCount: { after: { stall: 'failed' } },
    done: { type: 'final', entry: assign({ isWhole: true }) },
    failed: { type: 'final' },
  },
});

/** Takes exactly as many bytes as were offered, and answers each block with the count so far. */
export const dccReceive = setup({
  types: {
    input: {} as { sizeBytes: number },
    context: {} as { sizeBytes: number; totalBytes: number },
    events: {} as Block | LinkEvent | Silence,
    emitted: {} as Outgoing<Received> | { type: 'write'; bytes: Buffer },
    output: {} as boolean,
  },
  guards: {
    tooMuch: ({ context, event }) =>
      event.type === 'block' && context.totalBytes + event.bytes.length > context.sizeBytes,
    whole: ({ context }) => context.totalBytes === context.sizeBytes,
  },
}).createMachine({
  id: 'dccReceive',
  context: ({ input }) => ({ ...input, totalBytes: 0 }),
  output: ({ context }) => context.totalBytes === context.sizeBytes,
  initial: 'receiving',
  states: {
    receiving: {
      always: { guard: 'whole', target: 'done' },
      on: {
        block: [
          { guard: 'tooMuch', target: 'failed' },
          {
            actions: [
              emit(({ event }) => ({ type: 'write', bytes: event.bytes })),
              assign(({ context, event }) => ({
                totalBytes: context.totalBytes + event.bytes.length,
              })),
              send(({ context }) => ({ type: 'received', totalBytes: context.totalBytes })),
            ],
          },
        ],
        silence: 'failed',
        disconnected: 'failed',
      },
    },
    done: { type: 'final' },
    failed: { type: 'final' },
  },
});
