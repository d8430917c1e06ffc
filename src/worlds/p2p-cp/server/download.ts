import { assign, emit, setup } from 'xstate';
import { ABANDON_MS, frameOf, GAP_MS, idsIn, type Frame } from '../rules.js';

interface Context {
  readonly chunks: number;
  readonly frame: Frame;
  /** The frame's chunks so far, by their ids. */
  readonly held: ReadonlyMap<number, Buffer>;
}

type Order =
  { type: 'frame'; frame: Frame; bytes: Buffer } | { type: 'missing'; ids: readonly number[] };

const keep = { guard: 'isInFrame', target: 'collecting', reenter: true, actions: 'keep' } as const;

/** Receives a file's chunks, a frame at a time. */
export const download = setup({
  types: {
    input: {} as { chunks: number },
    context: {} as Context,
    events: {} as { type: 'chunk'; chunkId: number; data: Buffer } | { type: 'repeat' },
    emitted: {} as Order,
  },
  delays: { gap: GAP_MS, abandon: ABANDON_MS },
  guards: {
    isInFrame: ({ context: { frame }, event }) =>
      event.type === 'chunk' && event.chunkId >= frame.first && event.chunkId < frame.end,
    hasFrame: ({ context: { frame, held } }) => held.size === frame.end - frame.first,
    isLastFrame: ({ context }) => context.frame.end === context.chunks,
  },
  actions: {
    keep: assign({
      held: ({ context: { held }, event }) =>
        event.type === 'chunk' ? new Map(held).set(event.chunkId, event.data) : held,
    }),
    handOver: emit(({ context: { frame, held } }) => ({
      type: 'frame' as const,
      frame,
      bytes: Buffer.concat(idsIn(frame).flatMap((id) => held.get(id) ?? [])),
    })),
    askForMissing: emit(({ context: { frame, held } }) => ({
      type: 'missing' as const,
      ids: idsIn(frame).filter((id) => !held.has(id)),
    })),
    nextFrame: assign(({ context }) => ({
      frame: frameOf(context.frame.end, context.chunks),
      held: new Map(),
    })),
  },
}).createMachine({
  id: 'download',
  context: ({ input: { chunks } }) => ({ chunks, frame: frameOf(0, chunks), held: new Map() }),
  initial: 'waiting',
  states: {
    waiting: {
      after: { abandon: 'abandoned' },
      on: { chunk: keep, repeat: { target: 'waiting', reenter: true } },
    },
    collecting: {
      always: { guard: 'hasFrame', target: 'advancing', actions: 'handOver' },
      after: { gap: { target: 'waiting', actions: 'askForMissing' } },
      on: { chunk: keep },
    },
    advancing: {
      always: [
        { guard: 'isLastFrame', target: 'whole' },
        { target: 'waiting', actions: 'nextFrame' },
      ],
    },
    whole: { type: 'final' },
    abandoned: { type: 'final' },
  },
});
