import { assign, emit, setup } from 'xstate';
import { ByteQueue } from '../../../actors/framing.js';
import { BLOCK_BYTES } from '../codec/cipher.js';
import type { Fragment, Kind } from '../codec/index.js';
import { ABANDON_MS, MAX_FILE_BYTES, MAX_MESSAGE_BYTES } from '../rules.js';

interface Context {
  /** The latest fragment that was taken since the last announcement. */
  readonly previous: Fragment | undefined;
  readonly bytes: ByteQueue;
  readonly fileAnnounced: boolean;
}

type Heard =
  Fragment | { type: 'routingInit' | 'fileInit' | 'sessionInit' | 'accepted' | 'refused' };
type Order = { type: 'ack'; sequence: number } | { type: 'whole'; kind: Kind; bytes: Buffer };

const fragmentIn = (event: Heard): Fragment | undefined =>
  event.type === 'data' ? event : undefined;
const limitOf = (kind: Kind): number =>
  kind === 'file' ? MAX_FILE_BYTES + 2 * BLOCK_BYTES : MAX_MESSAGE_BYTES;
const announce = { target: '.announced', actions: ['announce', 'ack'] } as const;

/**
 * Puts one peer's fragments together. Every message starts at sequence 0, so a copy is known by its
 * content. The last fragment is acknowledged only once the whole has been accepted.
 */
export const assembly = setup({
  types: { context: {} as Context, events: {} as Heard, emitted: {} as Order },
  delays: { abandon: ABANDON_MS },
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
    overflows: ({ context: { previous, bytes }, event }) =>
      event.type === 'data' &&
      event.kind === previous?.kind &&
      bytes.held.length + event.payload.length > limitOf(event.kind),
    starts: ({ context, event }) =>
      event.type === 'data' &&
      event.sequence === 0 &&
      (event.kind !== 'file' || context.fileAnnounced),
    isLast: ({ context }) => context.previous?.last === true,
  },
  actions: {
    announce: assign(({ event }) => ({
      previous: undefined,
      bytes: new ByteQueue(),
      fileAnnounced: event.type === 'fileInit',
    })),
    clear: assign(() => ({ bytes: new ByteQueue(), fileAnnounced: false })),
    forget: assign({ previous: undefined }),
    keep: assign(({ context, event }) => {
      if (event.type === 'data') context.bytes.push(event.payload);
      return { previous: fragmentIn(event) };
    }),
    ack: emit(({ context }) => ({
      type: 'ack' as const,
      sequence: context.previous?.sequence ?? 0,
    })),
    handOver: emit(({ context }) => ({
      type: 'whole' as const,
      kind: context.previous?.kind ?? 'text',
      bytes: context.bytes.held,
    })),
  },
}).createMachine({
  id: 'assembly',
  context: () => ({ previous: undefined, bytes: new ByteQueue(), fileAnnounced: false }),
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
    announced: { after: { abandon: 'idle' } },
    taking: {
      always: [
        { guard: 'isLast', target: 'judging' },
        { target: 'collecting', actions: 'ack' },
      ],
    },
    collecting: {
      after: { abandon: { target: 'idle', actions: 'forget' } },
      on: {
        data: [
          { guard: 'isCopy', target: 'collecting', reenter: true, actions: 'ack' },
          { guard: 'overflows' },
          { guard: 'continues', target: 'taking', actions: 'keep' },
        ],
      },
    },
    judging: {
      entry: 'handOver',
      on: {
        accepted: { target: 'idle', actions: 'ack' },
        refused: { target: 'idle', actions: 'forget' },
      },
    },
  },
});
