import { assign, emit, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Silence } from '../../../actors/operators.js';
import type { Data, Part } from '../codec.js';
import { frameOf, idsIn, isIn, type Frame } from '../rules.js';

interface Context {
  readonly info: Data;
  readonly frame: Frame;
  /** The frame's chunks so far, by their ids. */
  readonly held: ReadonlyMap<number, Buffer>;
}

/** A chunk is acknowledged by the last of its frame, and anything else by a number past them all. */
export function ackFor({ type, sequence, chunkId, chunks }: Data): Part {
  const last = type === 'fileChunk' ? frameOf(chunkId, chunks).end - 1 : chunks;
  return { type: 'ack', sequence, chunkId: last, chunks };
}

/** A frame that comes again has lost its ACK. Two more will do, and not one for each chunk. */
export function isOwedAck({ type, chunkId, chunks }: Data): boolean {
  const { first, end } = frameOf(chunkId, chunks);
  return type !== 'fileChunk' || chunkId === first || chunkId === end - 1;
}

/** Receives a file's chunks, a frame at a time. A frame is acknowledged once it is on the disk. */
export const download = setup({
  types: {
    input: {} as Data,
    context: {} as Context,
    events: {} as Data | { type: 'gap' | 'written' | 'refused' } | Silence,
    emitted: {} as Effect<Part> | { type: 'write'; bytes: Buffer; isLast: boolean },
  },
  guards: {
    // A chunk that counts another length is of another file, whose sender has used the number again.
    isInFrame: ({ context, event }) =>
      event.type === 'fileChunk' &&
      event.chunks === context.info.chunks &&
      isIn(context.frame, event.chunkId),
    isCopy: ({ context, event }) =>
      event.type === 'fileChunk' && event.chunkId < context.frame.first && isOwedAck(event),
    hasFrame: ({ context: { frame, held } }) => held.size === frame.end - frame.first,
    isLastFrame: ({ context }) => context.frame.end === context.info.chunks,
  },
  actions: {
    write: emit(({ context: { info, frame, held } }) => ({
      type: 'write' as const,
      bytes: Buffer.concat(idsIn(frame).flatMap((id) => held.get(id) ?? [])),
      isLast: frame.end === info.chunks,
    })),
    ackFrame: send(({ context: { info, frame } }) =>
      ackFor({ ...info, type: 'fileChunk', chunkId: frame.first }),
    ),
    askForMissing: send(({ context: { info, frame, held } }) => ({
      type: 'noAck',
      sequence: info.sequence,
      of: info.sequence,
      missing: idsIn(frame).filter((id) => !held.has(id)),
    })),
    nextFrame: assign(({ context: { info, frame } }) => ({
      frame: frameOf(frame.end, info.chunks),
      held: new Map(),
    })),
  },
}).createMachine({
  id: 'download',
  context: ({ input }) => ({ info: input, frame: frameOf(0, input.chunks), held: new Map() }),
  entry: send(({ context }) => ackFor(context.info)),
  on: {
    fileInfo: { actions: send(({ event }) => ackFor(event)) },
    fileChunk: [
      {
        guard: 'isInFrame',
        target: '.collecting',
        actions: assign({
          held: ({ context, event }) => new Map(context.held).set(event.chunkId, event.data),
        }),
      },
      { guard: 'isCopy', actions: send(({ event }) => ackFor(event)) },
    ],
  },
  initial: 'awaitingChunks',
  states: {
    awaitingChunks: { on: { silence: 'abandoned' } },
    collecting: {
      always: { guard: 'hasFrame', target: 'writing' },
      on: { gap: { target: 'awaitingChunks', actions: 'askForMissing' } },
    },
    writing: {
      entry: 'write',
      on: {
        written: [
          { guard: 'isLastFrame', target: 'whole', actions: 'ackFrame' },
          { target: 'awaitingChunks', actions: ['ackFrame', 'nextFrame'] },
        ],
        refused: 'abandoned',
      },
    },
    whole: { type: 'final' },
    abandoned: { type: 'final' },
  },
});
