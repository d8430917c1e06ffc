import { assertEvent, assign, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import { MAX_DATA_BYTES, RST, type Body, type Message } from '../codec.js';
import type { Ending, Note } from '../notes.js';
import {
  MAX_SENDS,
  meaningOf,
  packetsBetween,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../rules.js';
import {
  acceptReset,
  CANCELLED,
  end,
  giveUp,
  reject,
  rejectInvalid,
  report,
  type Cancel,
  type TransferContext,
} from './ending.js';

/** No sound receiver sends any, so few are remembered. */
const MAX_PARTIAL_ACKS = 64;

interface Context extends TransferContext {
  readonly file: Buffer;
  /** The window runs from `acked` to `sent`. Neither wraps. */
  readonly acked: number;
  readonly sent: number;
  /** How often in a row the oldest packet, or the FIN, has been sent. */
  readonly sends: number;
  /** How often in a row `acked` has been heard. */
  readonly repeats: number;
  /** Acks that were in the window but at no packet's end. Their late copies are harmless too. */
  readonly partialAcks: readonly number[];
}

const windowEnd = ({ file, acked }: Context): number => Math.min(file.length, acked + WINDOW_BYTES);

const offsetsOf = {
  window: (context: Context) => packetsBetween(context.acked, windowEnd(context)),
  fresh: (context: Context) => packetsBetween(context.sent, windowEnd(context)),
  oldest: (context: Context) => [context.acked],
};

const sending = setup({
  types: {
    input: {} as Pick<Context, 'id' | 'command' | 'file'>,
    context: {} as Context,
    events: {} as Message | Cancel,
    emitted: {} as Effect<Body, Note>,
    output: {} as Ending,
  },
  delays: { timeout: TIMEOUT_MS },
  guards: {
    allAcked: ({ context }) => context.acked === context.file.length,
    ackIs: ({ context, event }, meaning: ReturnType<typeof meaningOf>) => {
      assertEvent(event, 'ack');
      const found = meaningOf(event.ack, context.acked, context.sent);
      const isLateCopy = found === 'impossible' && context.partialAcks.includes(event.ack);
      return found === meaning && !isLateCopy;
    },
    thirdRepeat: ({ context, event }) => {
      assertEvent(event, 'ack');
      return event.ack === wrap(context.acked) && context.repeats >= 2 && context.sends < MAX_SENDS;
    },
    acksAll: ({ context, event }) => {
      assertEvent(event, 'fin');
      return event.ack === wrap(context.file.length);
    },
    exhausted: ({ context }) => context.sends >= MAX_SENDS,
  },
  actions: {
    end: assign((_, ending: Ending) => ({ ending })),
    transmit: enqueueActions(({ context, enqueue }, which: keyof typeof offsetsOf) => {
      for (const offset of offsetsOf[which](context)) {
        const data = context.file.subarray(offset, offset + MAX_DATA_BYTES);
        enqueue.emit({ type: 'send', message: { type: 'data', seq: wrap(offset), ack: 0, data } });
      }
      enqueue.assign({
        sent: windowEnd(context),
        ...(which !== 'fresh' && { sends: context.sends + 1, repeats: 0 }),
      });
    }),
    slide: assign(({ context, event }) => {
      assertEvent(event, 'ack');
      return { acked: unwrap(event.ack, context.acked), sends: 1, repeats: 1 };
    }),
    rememberPartial: assign(({ context, event }) => {
      assertEvent(event, 'ack');
      return {
        partialAcks: [...new Set([...context.partialAcks, event.ack])].slice(-MAX_PARTIAL_ACKS),
      };
    }),
    countRepeat: assign({ repeats: ({ context }) => context.repeats + 1 }),
    sendFin: enqueueActions(({ context, enqueue }) => {
      enqueue.emit({
        type: 'send',
        message: { type: 'fin', seq: wrap(context.file.length), ack: 0 },
      });
      enqueue.assign({ sends: context.sends + 1 });
    }),
    resetSends: assign({ sends: 0 }),
  },
});

const transmit = (params: keyof typeof offsetsOf) => ({ type: 'transmit', params }) as const;
const ackIs = (params: ReturnType<typeof meaningOf>) => ({ type: 'ackIs', params }) as const;
const abort = <Actions>(actions: Actions) => ({ target: '#sender.aborted', actions });
/** Entering the state anew restarts the time-out. */
const again = { target: 'sending', reenter: true } as const;

/** Sends one file: the probe's photo, or the ground station's firmware. */
export const sender = sending.createMachine({
  id: 'sender',
  context: ({ input }) => ({
    ...input,
    acked: 0,
    sent: 0,
    sends: 0,
    repeats: 0,
    partialAcks: [],
    ending: CANCELLED,
  }),
  output: ({ context }) => context.ending,
  entry: transmit('window'),
  on: {
    ack: [
      { guard: ackIs('impossible'), ...abort(reject('an ack is for bytes that were sent')) },
      { guard: ackIs('partial'), actions: 'rememberPartial' },
    ],
    rst: abort(acceptReset),
    invalid: abort(rejectInvalid),
    data: abort(reject('the receiver of a file sends no data')),
    cancel: abort(send(RST)),
  },
  initial: 'sending',
  states: {
    sending: {
      always: { guard: 'allAcked', target: 'closing', actions: 'resetSends' },
      after: {
        timeout: [
          {
            guard: 'exhausted',
            target: 'aborted',
            actions: giveUp(`a packet went unacknowledged ${MAX_SENDS} times`),
          },
          { ...again, actions: transmit('window') },
        ],
      },
      on: {
        ack: [
          { guard: ackIs('progress'), ...again, actions: ['slide', transmit('fresh')] },
          { guard: 'thirdRepeat', ...again, actions: transmit('oldest') },
          { guard: ackIs('repeat'), actions: 'countRepeat' },
        ],
        fin: abort(reject('the receiver’s FIN follows the sender’s')),
      },
    },
    closing: {
      entry: 'sendFin',
      after: {
        timeout: [
          { guard: 'exhausted', target: 'unanswered' },
          { target: 'closing', reenter: true },
        ],
      },
      on: {
        fin: [
          { guard: 'acksAll', target: 'closed' },
          abort(reject('the receiver’s FIN acknowledges the file’s length')),
        ],
      },
    },
    closed: { type: 'final', entry: [end({ result: 'done', text: 'sent' }), report] },
    unanswered: {
      type: 'final',
      entry: [
        end({ result: 'unconfirmed', text: 'every byte was acknowledged, but no FIN came' }),
        report,
      ],
    },
    aborted: { type: 'final', entry: report },
  },
});
