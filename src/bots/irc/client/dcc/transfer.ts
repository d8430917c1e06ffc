import { map } from 'rxjs';
import { assign, emit, enqueueActions, setup } from 'xstate';
import { frames } from '../../../../actors/framing.js';
import type { Codec, LinkEvent, Outgoing } from '../../../../actors/wire.js';
import type { DccMessage } from '../../../../worlds/irc/codec/ctcp.js';

const BLOCK_BYTES = 16 * 1024;
/** How long a transfer may go without progress. */
const STALL_MS = 60_000;

type Block = Extract<DccMessage, { type: 'block' }>;
type Received = Extract<DccMessage, { type: 'received' }>;

export const senderCodec: Codec<Received, Block> = {
  decode: frames({
    measure: () => 4,
    limitBytes: 4,
    parse: (frame) => ({ type: 'received', totalBytes: frame.readUInt32BE() }),
  }),
  encode: ({ bytes }) => bytes,
};

export const receiverCodec: Codec<Block, Received> = {
  decode: map((bytes) => ({ type: 'block', bytes })),
  encode({ totalBytes }) {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32BE(totalBytes);
    return bytes;
  },
};

interface Sending {
  readonly bytes: Buffer;
  readonly done: () => void;
}

/** Sends a file, and stays until the other side has counted all of it. */
export const dccSend = setup({
  types: {
    input: {} as Sending,
    context: {} as Sending & { readonly sentBytes: number },
    events: {} as Received | LinkEvent,
    emitted: {} as Outgoing<Block>,
  },
  delays: { stall: STALL_MS },
  guards: {
    isEmpty: ({ context }) => context.bytes.length === 0,
    hasMore: ({ context }) => context.sentBytes < context.bytes.length,
    allReceived: ({ context, event }) =>
      event.type === 'received' && event.totalBytes === context.bytes.length,
  },
  actions: {
    done: ({ context }) => context.done(),
    sendBlock: enqueueActions(({ context: { bytes, sentBytes }, enqueue }) => {
      const block = bytes.subarray(sentBytes, sentBytes + BLOCK_BYTES);
      enqueue.assign({ sentBytes: sentBytes + block.length });
      enqueue.emit({ type: 'send', message: { type: 'block', bytes: block } });
      enqueue.emit({ type: 'flush' });
    }),
  },
}).createMachine({
  id: 'dccSend',
  context: ({ input }) => ({ ...input, sentBytes: 0 }),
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
    done: { type: 'final', entry: 'done' },
    failed: { type: 'final' },
  },
});

interface Receiving {
  readonly sizeBytes: number;
  readonly write: (bytes: Buffer) => void;
  readonly done: () => void;
}

const lengthOf = (event: Block | LinkEvent): number =>
  event.type === 'block' ? event.bytes.length : 0;

/** Takes exactly as many bytes as were offered, and answers each block with the count so far. */
export const dccReceive = setup({
  types: {
    input: {} as Receiving,
    context: {} as Receiving & { readonly totalBytes: number },
    events: {} as Block | LinkEvent,
    emitted: {} as Outgoing<Received>,
  },
  delays: { stall: STALL_MS },
  guards: {
    tooMuch: ({ context, event }) => context.totalBytes + lengthOf(event) > context.sizeBytes,
    whole: ({ context }) => context.totalBytes === context.sizeBytes,
  },
  actions: {
    done: ({ context }) => context.done(),
    write: ({ context, event }) => {
      if (event.type === 'block') context.write(event.bytes);
    },
    count: assign({ totalBytes: ({ context, event }) => context.totalBytes + lengthOf(event) }),
    acknowledge: emit(({ context: { totalBytes } }) => ({
      type: 'send' as const,
      message: { type: 'received' as const, totalBytes },
    })),
  },
}).createMachine({
  id: 'dccReceive',
  context: ({ input }) => ({ ...input, totalBytes: 0 }),
  initial: 'receiving',
  states: {
    receiving: {
      always: { guard: 'whole', target: 'done' },
      after: { stall: 'failed' },
      on: {
        block: [
          { guard: 'tooMuch', target: 'failed' },
          { target: 'receiving', reenter: true, actions: ['write', 'count', 'acknowledge'] },
        ],
        disconnected: 'failed',
      },
    },
    done: { type: 'final', entry: 'done' },
    failed: { type: 'final' },
  },
});
