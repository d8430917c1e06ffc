import { assign, emit, enqueueActions, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { isFresh } from '../../engines/stop-and-wait/receiver.js';
import {
  answer,
  parseFileHeader,
  parseFragmentSize,
  SEQUENCE_SPACE,
  type Packet,
} from '../codec/index.js';
import { MAX_TEXT_BYTES, QUIET_MS, TEXT_RULE } from '../rules.js';
import type { Write } from './file-writer.js';

interface Input {
  readonly peer: string;
  readonly maxFileSize: number;
  /** What is numbered before the peer's SYN belongs to an earlier connection. */
  readonly syn: number;
}

interface Context extends Input {
  /** The number of the latest packet of text, and the text so far. */
  readonly last?: number;
  readonly text: Buffer;
  /** The latest file's header, and how many fragments and bytes of it have come. */
  readonly name: string;
  readonly fragments: number;
  readonly count: number;
  readonly size: number;
}

const NO_TEXT = Buffer.alloc(0);
const sizeIn = ({ data }: Packet) => parseFragmentSize(data.toString('latin1'));

const p2p = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Packet,
    emitted: {} as Effect<Packet, Note> | Write | { type: 'resize'; size: number },
  },
  delays: { quiet: QUIET_MS },
  guards: {
    isCopy: ({ context: { last, syn }, event: { sequence } }) =>
      // A peer may also count from the start, whatever its SYN said.
      (last !== undefined || sequence > 1) && !isFresh(sequence, last ?? syn, SEQUENCE_SPACE),
    isTooLong: ({ context, event }) => context.text.length + event.data.length > MAX_TEXT_BYTES,
    isNoSize: ({ event }) => !sizeIn(event),
    isNoHeader: ({ event }) => !parseFileHeader(event.data),
    isSameFile: ({ context: { name, fragments }, event }) => {
      const header = parseFileHeader(event.data);
      return header?.name === name && header.fragments === fragments;
    },
    isWritten: ({ context, event }) => event.sequence <= context.count,
    isEarly: ({ context, event }) => event.sequence > context.count + 1,
    isMismarked: ({ context, event }) =>
      (event.type === 'lastFile') !== (event.sequence === context.fragments),
    isTooLarge: ({ context, event }) => context.size + event.data.length > context.maxFileSize,
  },
  actions: {
    ack: send(({ event }) => answer('ack', event.sequence)),
    append: assign(({ context, event }) => ({
      last: event.sequence,
      text: Buffer.concat([context.text, event.data]),
    })),
    show: enqueueActions(({ context: { peer, text }, enqueue }) => {
      enqueue.emit({ type: 'note', note: { type: 'told', from: peer, peer, text: String(text) } });
      enqueue.assign({ text: NO_TEXT });
    }),
    resize: enqueueActions(({ context, event, enqueue }) => {
      const size = Number(sizeIn(event));
      const text = `${context.peer} set fragments to ${size} bytes`;
      enqueue.assign({ last: event.sequence });
      enqueue.emit({ type: 'resize', size });
      enqueue.emit({ type: 'note', note: { type: 'notice', text } });
    }),
    beginFile: assign(({ event }) => ({ ...parseFileHeader(event.data), count: 0, size: 0 })),
    ackHeader: send(answer('fileAck', 0)),
    ackFragment: send(({ event }) => answer('fileAck', event.sequence)),
    write: emit(({ context, event }) => ({ type: 'write', name: context.name, fragment: event })),
    count: assign(({ context, event }) => ({
      count: event.sequence,
      size: context.size + event.data.length,
    })),
  },
});

const refuse = <const G>(guard: G, rule: string | ((args: { context: Context }) => string)) =>
  ({ guard, target: '#inbox.refused', actions: blame(rule) }) as const;
const copy = { guard: 'isCopy', actions: 'ack' } as const;
const tooLong = refuse('isTooLong', TEXT_RULE);
const written = { guard: 'isWritten', actions: 'ackFragment' } as const;
const unwanted = [
  written,
  { guard: 'isEarly' },
  refuse('isMismarked', 'LFG marks the last of the fragments that the header counted'),
  refuse('isTooLarge', ({ context }) => `a file is at most ${context.maxFileSize} bytes long`),
] as const;

/** Puts together what arrives in one connection. What it refuses, it does not acknowledge. */
export const inbox = p2p.createMachine({
  id: 'inbox',
  context: ({ input }) => ({ ...input, text: NO_TEXT, name: '', fragments: 0, count: 0, size: 0 }),
  initial: 'idle',
  on: {
    text: [copy, tooLong, { actions: ['append', 'ack'] }],
    lastText: [copy, tooLong, { actions: ['append', 'show', 'ack'] }],
    fragmentSize: [
      refuse('isNoSize', 'SFS carries a size that fits a datagram, in decimal digits'),
      copy,
      { actions: ['resize', 'ack'] },
    ],
    fileHeader: [
      refuse('isNoHeader', 'a file begins with "fragments:name"'),
      { target: '.receivingFile', actions: ['beginFile', 'ackHeader'] },
    ],
  },
  states: {
    idle: {},
    receivingFile: {
      on: {
        fileHeader: { guard: 'isSameFile', actions: 'ackHeader' },
        file: [...unwanted, { actions: ['write', 'count'] }],
        lastFile: [...unwanted, { target: 'quiet', actions: ['write', 'count'] }],
      },
    },
    quiet: {
      after: { quiet: 'stored' },
      // A late copy, or else the same file once more, whose header will then come again.
      on: { fileHeader: { guard: 'isSameFile' }, file: written, lastFile: written },
    },
    stored: { on: { file: written, lastFile: written } },
    refused: { type: 'final' },
  },
});
