import { assertEvent, assign, emit, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Silence } from '../../../actors/operators.js';
import { BLOCK_BYTES } from '../codec/cipher.js';
import type { Body, Fragment, Kind } from '../codec/index.js';
import { MAX_FILE_BYTES, MAX_MESSAGE_BYTES } from '../rules.js';

interface Context {
  /** The latest fragment that was taken since the last announcement. */
  readonly previous: Fragment | undefined;
  readonly pieces: readonly Buffer[];
  readonly fileAnnounced: boolean;
}

/** Joins pieces of like length, so that a long file is neither many pieces nor copied for each. */
function appended(pieces: readonly Buffer[], piece: Buffer): Buffer[] {
  const last = pieces.at(-1);
  if (!last || last.length > piece.length) return [...pieces, piece];
  return appended(pieces.slice(0, -1), Buffer.concat([last, piece]));
}

const limitOf = (kind: Kind): number =>
  kind === 'file' ? MAX_FILE_BYTES + 2 * BLOCK_BYTES : MAX_MESSAGE_BYTES;
const announce = { target: '.announced', actions: ['announce', 'ack'] } as const;

/**
 * Puts one peer's fragments together. Every message starts at sequence 0, so a copy is known by its
 * content. The last fragment is acknowledged only once the whole has been accepted.
 */
export const assembly = setup({
  types: {
    context: {} as Context,
    events: {} as Body | Silence | { type: 'accepted' | 'refused' },
    emitted: {} as Effect<Body> | { type: 'whole'; kind: Kind; payload: Buffer },
  },
  guards: {
    isCopy: ({ context: { previous }, event }) =>
      event.type === 'data' &&
      event.sequence === previous?.sequence &&
      event.kind === previous.kind &&
      event.payload.equals(previous.payload),
    continues: ({ context: { previous }, event }) =>
      event.type === 'data' &&
      event.kind === previous?.kind &&
      event.sequence !== previous.sequence,
    overflows: ({ context: { previous, pieces }, event }) =>
      event.type === 'data' &&
      event.kind === previous?.kind &&
      pieces.reduce((sum, { length }) => sum + length, event.payload.length) > limitOf(event.kind),
    starts: ({ context, event }) =>
      event.type === 'data' &&
      event.sequence === 0 &&
      (event.kind !== 'file' || context.fileAnnounced),
    isLast: ({ context }) => context.previous?.last === true,
  },
  actions: {
    announce: assign(({ event }) => ({
      previous: undefined,
      pieces: [],
      fileAnnounced: event.type === 'fileInit',
    })),
    clear: assign({ pieces: [], fileAnnounced: false }),
    forget: assign({ previous: undefined }),
    keep: assign(({ context, event }) => {
      assertEvent(event, 'data');
      return { previous: event, pieces: appended(context.pieces, event.payload) };
    }),
    ack: send(({ context }) => ({ type: 'ack', sequence: context.previous?.sequence ?? 0 })),
    handOver: emit(({ context, event }) => {
      assertEvent(event, 'data');
      return { type: 'whole' as const, kind: event.kind, payload: Buffer.concat(context.pieces) };
    }),
  },
}).createMachine({
  id: 'assembly',
  context: { previous: undefined, pieces: [], fileAnnounced: false },
  initial: 'idle',
  on: {
    routingInit: announce,
    fileInit: announce,
    sessionInit: announce,
    data: [
      { guard: 'isCopy', actions: 'ack' },
      { guard: 'starts', target: '.taking', actions: ['clear', 'keep'] },
    ],
  },
  states: {
    idle: { entry: 'clear' },
    announced: { on: { silence: 'idle' } },
    taking: {
      always: [
        { guard: 'isLast', target: 'verifying' },
        { target: 'collecting', actions: 'ack' },
      ],
    },
    collecting: {
      on: {
        silence: { target: 'idle', actions: 'forget' },
        data: [
          { guard: 'isCopy', actions: 'ack' },
          { guard: 'overflows' },
          { guard: 'continues', target: 'taking', actions: 'keep' },
        ],
      },
    },
    verifying: {
      entry: 'handOver',
      on: {
        accepted: { target: 'idle', actions: 'ack' },
        refused: { target: 'idle', actions: 'forget' },
      },
    },
  },
});
