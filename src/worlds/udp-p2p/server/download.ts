import { assertEvent, assign, emit, setup } from 'xstate';
import { blame, log, note, send, type Effect } from '../../../actors/effects.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { answer, parseFileHeader, type FileHeader, type Packet } from '../codec/index.js';
import { FILE, fingerprint } from '../notes.js';
import { QUIET_MS } from '../rules.js';
import type { Write, WriteResult } from './file-writer.js';

interface Input {
  readonly peer: string;
  readonly maxFileSize: number;
}

interface Context extends Input, FileHeader {
  /** The fragments that it has taken, and their bytes. */
  readonly count: number;
  readonly size: number;
}

const FRAGMENTS = ['file', 'lastFile'] as const;

const p2p = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Packet | WriteResult,
    emitted: {} as Effect<Packet, Note> | Write,
  },
  delays: { quiet: QUIET_MS },
  guards: {
    isSame: ({ context: { name, fragments }, event }) => {
      assertEvent(event, 'fileHeader');
      const header = parseFileHeader(event.data);
      return header?.name === name && header.fragments === fragments;
    },
    isHeader: ({ event }) => {
      assertEvent(event, 'fileHeader');
      return parseFileHeader(event.data) !== undefined;
    },
    isWritten: ({ context, event }) => {
      assertEvent(event, FRAGMENTS);
      return event.sequence <= context.count;
    },
    isEarly: ({ context, event }) => {
      assertEvent(event, FRAGMENTS);
      return event.sequence > context.count + 1;
    },
    isMismarked: ({ context, event }) =>
      (event.type === 'lastFile') !== (context.count + 1 === context.fragments),
    isTooLarge: ({ context, event }) => {
      assertEvent(event, FRAGMENTS);
      return context.size + event.data.length > context.maxFileSize;
    },
  },
  actions: {
    ack: send(({ event }) => {
      assertEvent(event, FRAGMENTS);
      return answer('fileAck', event.sequence);
    }),
    ackHeader: send(answer('fileAck', 0)),
    ackWritten: send(({ context }) => answer('fileAck', context.count)),
    write: emit(({ context: { count, name }, event }) => {
      assertEvent(event, FRAGMENTS);
      return {
        type: 'write',
        name,
        data: event.data,
        isFirst: count === 0,
        isLast: event.type === 'lastFile',
      };
    }),
    count: assign(({ context: { count, size }, event }) => {
      assertEvent(event, FRAGMENTS);
      return { count: count + 1, size: size + event.data.length };
    }),
  },
});

const copy = { guard: 'isWritten', actions: 'ack' } as const;
const fragment = [
  copy,
  { guard: 'isEarly' },
  {
    guard: 'isMismarked',
    target: 'refused',
    actions: blame('LFG marks the last of the fragments that the header counted'),
  },
  {
    guard: 'isTooLarge',
    target: 'refused',
    actions: blame(
      ({ context }: { context: Context }) => `a file is at most ${context.maxFileSize} bytes long`,
    ),
  },
  { target: 'writing', actions: ['write', 'count'] },
] as const;

/** The files that come in over one connection. A fragment is acknowledged once it is written. */
export const download = p2p.createMachine({
  id: 'download',
  context: ({ input }) => ({ ...input, name: '', fragments: 0, count: 0, size: 0 }),
  initial: 'idle',
  on: {
    fileHeader: [
      {
        guard: 'isHeader',
        target: '.receiving',
        actions: [
          assign(({ event }) => ({ ...parseFileHeader(event.data), count: 0, size: 0 })),
          'ackHeader',
        ],
      },
      { target: '.refused', actions: blame('a file begins with "fragments:name"') },
    ],
  },
  states: {
    idle: {},
    receiving: {
      on: {
        fileHeader: { guard: 'isSame', actions: 'ackHeader' },
        file: fragment,
        lastFile: fragment,
      },
    },
    writing: {
      on: {
        written: { target: 'receiving', actions: 'ackWritten' },
        stored: {
          target: 'quiet',
          actions: [
            note(({ context: { peer, name, size }, event }) => {
              const text = `${name}: ${fingerprint(size, event.sha256)}`;
              return { type: 'told', from: peer, peer, text, room: FILE };
            }),
            'ackWritten',
          ],
        },
        failed: {
          target: 'refused',
          actions: log(({ context, event }) => `cannot store ${context.name}: ${event.reason}`),
        },
      },
    },
    // The same header is a late copy, or else the same file once more, and will then come again.
    quiet: {
      after: { quiet: 'stored' },
      on: { fileHeader: { guard: 'isSame' }, file: copy, lastFile: copy },
    },
    stored: { on: { file: copy, lastFile: copy } },
    refused: { type: 'final' },
  },
});
