import { assign, enqueueActions, setup } from 'xstate';
import { blame, note, send, type Effect } from '../../../actors/effects.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { isFresh } from '../../engines/stop-and-wait/receiver.js';
import { answer, parseFragmentSize, SEQUENCE_SPACE, type Packet } from '../codec/index.js';
import { MAX_TEXT_BYTES } from '../rules.js';
import type { Resize } from './outbox.js';

interface Input {
  readonly peer: string;
  /** What is numbered before the peer's SYN belongs to an earlier connection. */
  readonly syn: number;
}

interface Context extends Input {
  readonly last?: number;
  readonly text: Buffer;
}

const NO_TEXT = Buffer.alloc(0);
const sizeIn = ({ data }: Packet) => parseFragmentSize(data.toString('latin1'));
const copy = { guard: 'isCopy', actions: 'ack' } as const;
const tooLong = {
  guard: 'isTooLong',
  target: '.refused',
  actions: blame(`a text is at most ${MAX_TEXT_BYTES} bytes long`),
} as const;

/** Puts together the texts of one connection. What it refuses, it does not acknowledge. */
export const inbox = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Packet,
    emitted: {} as Effect<Packet, Note> | Resize,
  },
  guards: {
    isCopy: ({ context: { last, syn }, event: { sequence } }) =>
      // A peer may also count from the start, whatever its SYN said.
      !(last === undefined && sequence <= 1) && !isFresh(sequence, last ?? syn, SEQUENCE_SPACE),
    isTooLong: ({ context, event }) => context.text.length + event.data.length > MAX_TEXT_BYTES,
    isNoSize: ({ event }) => !sizeIn(event),
  },
  actions: {
    ack: send(({ event }) => answer('ack', event.sequence)),
    append: assign(({ context, event: { sequence, data } }) => ({
      last: sequence,
      text: Buffer.concat([context.text, data]),
    })),
    show: note(({ context: { peer, text } }) => ({
      type: 'told',
      from: peer,
      peer,
      text: text.toString(),
    })),
    resize: enqueueActions(({ context, event, enqueue }) => {
      const size = Number(sizeIn(event));
      const text = `${context.peer} set fragments to ${size} bytes`;
      enqueue.assign({ last: event.sequence });
      enqueue.emit({ type: 'resize', size });
      enqueue.emit({ type: 'note', note: { type: 'notice', text } });
    }),
  },
}).createMachine({
  id: 'inbox',
  context: ({ input }) => ({ ...input, text: NO_TEXT }),
  initial: 'idle',
  on: {
    text: [copy, tooLong, { target: '.receiving', actions: ['append', 'ack'] }],
    lastText: [
      copy,
      tooLong,
      { target: '.idle', actions: ['append', 'show', assign({ text: NO_TEXT }), 'ack'] },
    ],
    fragmentSize: [
      {
        guard: 'isNoSize',
        target: '.refused',
        actions: blame('SFS carries a size that fits a datagram, in decimal digits'),
      },
      copy,
      { actions: ['resize', 'ack'] },
    ],
  },
  states: { idle: {}, receiving: {}, refused: { type: 'final' } },
});
