import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import { MAX_DATA_BYTES, RST, type Body, type Message } from '../codec.js';
import type { Ending, Note } from '../notes.js';
import {
  isInWindow,
  MAX_SENDS,
  NOTHING_YET,
  reassemble,
  TIMEOUT_MS,
  wrap,
  type Reassembly,
} from '../rules.js';
import {
  acceptReset,
  CANCELLED,
  giveUp,
  reject,
  rejectInvalid,
  report,
  type Cancel,
  type TransferContext,
} from './ending.js';

/** A sound sender gives up long before this much time has passed without progress. */
export const STALL_MS = 5000;
/** The last ack of a burst is the one that moves the window, so it is said twice. */
export const REMINDER_MS = 4;

interface Context extends TransferContext {
  /** How long it stays after a FIN, to answer another if its own was lost. */
  readonly lingerMs: number;
  readonly reassembly: Reassembly;
  /** What the disk has taken. No ack says more, so none says less than the one before it. */
  readonly written: number;
}

/** What the receiver asks of the disk. */
export type FileRequest =
  { type: 'write'; chunks: readonly Buffer[]; upTo: number } | { type: 'keep' };

/** The disk's answer to each request. */
export type FileAnswer =
  | { type: 'written'; upTo: number }
  | { type: 'kept'; file: string }
  | { type: 'noRoom'; reason: string };

const receiving = setup({
  types: {
    input: {} as Pick<Context, 'id' | 'command' | 'lingerMs'>,
    context: {} as Context,
    events: {} as Message | FileAnswer | Cancel,
    emitted: {} as Effect<Body, Note> | FileRequest,
    output: {} as Ending,
  },
  delays: {
    halfOpen: MAX_SENDS * TIMEOUT_MS,
    reminder: REMINDER_MS,
    stall: STALL_MS,
    linger: ({ context }) => context.lingerMs,
  },
  guards: {
    acksTheUnsent: ({ event }) => {
      assertEvent(event, ['data', 'ack', 'fin']);
      // This end has sent no data, so its sequence number is 0.
      return !isInWindow(event.ack, 0);
    },
    isNext: ({ context, event }) => {
      assertEvent(event, 'data');
      return event.seq === wrap(context.reassembly.received);
    },
    isWhole: ({ context: { reassembly }, event }) => {
      assertEvent(event, 'fin');
      return event.seq === wrap(reassembly.received) && reassembly.early.size === 0;
    },
  },
  actions: {
    end: assign((_, ending: Ending) => ({ ending })),
    take: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'data');
      const { reassembly, ready } = reassemble(context.reassembly, event.seq, event.data);
      enqueue.assign({ reassembly });
      if (ready.length === 0) return;
      enqueue.emit({ type: 'write', chunks: ready, upTo: reassembly.received });
      if (context.reassembly.received % MAX_DATA_BYTES !== 0) {
        enqueue.emit({ type: 'blame', rule: 'only the last packet has under 255 bytes of data' });
      }
    }),
    keep: emit({ type: 'keep' }),
  },
});

const answer = (type: 'ack' | 'fin') =>
  send(({ context }: { context: Context }) => ({
    type,
    seq: 0,
    ack: wrap(context.written),
  }));
const abort = <Actions>(actions: Actions) => ({ target: '#receiver.aborted', actions });
const ACK_RULE = 'an ack is for bytes that were sent';
const badAck = { guard: 'acksTheUnsent', ...abort(reject(ACK_RULE)) } as const;
/** The file is stored and reported by then, and stays so. */
const rejectLate = (rule: string) =>
  ({ target: 'closed', actions: [send(RST), blame(rule)] }) as const;
const lateBadAck = { guard: 'acksTheUnsent', ...rejectLate(ACK_RULE) } as const;

/** Receives one file: the ground station's photo, or the probe's firmware. */
export const receiver = receiving.createMachine({
  id: 'receiver',
  context: ({ input }) => ({ ...input, reassembly: NOTHING_YET, written: 0, ending: CANCELLED }),
  output: ({ context }) => context.ending,
  on: {
    noRoom: {
      target: '.aborted',
      actions: [
        send(RST),
        assign({ ending: ({ event }) => ({ result: 'refused', text: event.reason }) }),
      ],
    },
  },
  initial: 'open',
  states: {
    open: {
      initial: 'halfOpen',
      after: { stall: abort(giveUp('the transfer stalled')) },
      on: {
        // Bytes that follow on are acknowledged only once they are written.
        data: [
          badAck,
          { guard: 'isNext', actions: 'take' },
          { target: '.receiving', actions: ['take', answer('ack')] },
        ],
        written: {
          target: '.receiving',
          reenter: true,
          actions: [assign({ written: ({ event }) => event.upTo }), answer('ack')],
        },
        ack: badAck,
        fin: [
          badAck,
          { guard: 'isWhole', target: 'storing' },
          abort(reject('a FIN follows the last byte, once that is acknowledged')),
        ],
        rst: abort(acceptReset),
        invalid: abort(rejectInvalid),
        cancel: abort(send(RST)),
      },
      states: {
        halfOpen: { after: { halfOpen: abort(giveUp('no data followed the SYN')) } },
        receiving: { after: { reminder: { target: 'waiting', actions: answer('ack') } } },
        waiting: {},
      },
    },
    storing: {
      entry: 'keep',
      on: {
        kept: {
          target: 'closing',
          actions: assign({
            ending: ({ event: { file } }) => ({ result: 'done', text: `stored as ${file}`, file }),
          }),
        },
      },
    },
    closing: {
      entry: report,
      after: { stall: 'closed' },
      on: {
        fin: [
          lateBadAck,
          { guard: 'isWhole', target: '.lingering' },
          rejectLate('a repeated FIN has the seq of the first'),
        ],
        data: lateBadAck,
        ack: lateBadAck,
        invalid: { target: 'closed', actions: [send(RST), blame(({ event }) => event.rule)] },
        rst: 'closed',
        cancel: 'closed',
      },
      initial: 'lingering',
      states: { lingering: { entry: answer('fin'), after: { linger: '#receiver.closed' } } },
    },
    closed: { type: 'final' },
    aborted: { type: 'final', entry: report },
  },
});
