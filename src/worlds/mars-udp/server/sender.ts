import { assign, emit, enqueueActions, setup } from 'xstate';
import { MAX_DATA_BYTES, RST, type Message } from '../codec.js';
import {
  MAX_SENDS,
  meaningOf,
  packetsBetween,
  TIMEOUT_MS,
  unwrap,
  WINDOW_BYTES,
  wrap,
} from '../rules.js';
import { breach, fail, ruleIn, send, signal, type Signal } from './ending.js';

interface Context {
  readonly file: Buffer;
  /** The window runs from `acked` to `sent`. Neither wraps. */
  readonly acked: number;
  readonly sent: number;
  /** How often in a row the oldest packet, or the FIN, has been sent. */
  readonly sends: number;
  /** How often in a row `acked` has been heard. */
  readonly repeats: number;
}

const ackIn = (event: Message): number => ('ack' in event ? event.ack : NaN);

const windowEnd = ({ file, acked }: Context): number => Math.min(file.length, acked + WINDOW_BYTES);

const offsetsOf = {
  window: (context: Context) => packetsBetween(context.acked, windowEnd(context)),
  fresh: (context: Context) => packetsBetween(context.sent, windowEnd(context)),
  oldest: (context: Context) => [context.acked],
};

const sending = setup({
  types: {
    input: {} as { file: Buffer },
    context: {} as Context,
    events: {} as Message,
    emitted: {} as Signal,
  },
  delays: { timeout: TIMEOUT_MS },
  guards: {
    allAcked: ({ context }) => context.acked === context.file.length,
    ackIs: ({ context, event }, meaning: ReturnType<typeof meaningOf>) =>
      meaningOf(ackIn(event), context.acked, context.sent) === meaning,
    thirdRepeat: ({ context, event }) =>
      ackIn(event) === wrap(context.acked) && context.repeats >= 2 && context.sends < MAX_SENDS,
    acksAll: ({ context, event }) => ackIn(event) === wrap(context.file.length),
    exhausted: ({ context }) => context.sends >= MAX_SENDS,
  },
  actions: {
    signal: emit((_, params: Signal) => params),
    reject: enqueueActions(({ event, enqueue }, rule?: string) => {
      for (const each of breach(rule ?? ruleIn(event))) enqueue.emit(each);
    }),
    transmit: enqueueActions(({ context, enqueue }, which: keyof typeof offsetsOf) => {
      for (const offset of offsetsOf[which](context)) {
        const data = context.file.subarray(offset, offset + MAX_DATA_BYTES);
        enqueue.emit({ type: 'send', body: { type: 'data', seq: wrap(offset), ack: 0, data } });
      }
      enqueue.assign({
        sent: windowEnd(context),
        ...(which !== 'fresh' && { sends: context.sends + 1, repeats: 0 }),
      });
    }),
    slide: assign(({ context, event }) => ({
      acked: unwrap(ackIn(event), context.acked),
      sends: 1,
      repeats: 1,
    })),
    countRepeat: assign({ repeats: ({ context }) => context.repeats + 1 }),
    sendFin: enqueueActions(({ context, enqueue }) => {
      enqueue.emit({ type: 'send', body: { type: 'fin', seq: wrap(context.file.length), ack: 0 } });
      enqueue.assign({ sends: context.sends + 1 });
    }),
    resetSends: assign({ sends: 0 }),
  },
});

const transmit = (params: keyof typeof offsetsOf) => ({ type: 'transmit', params }) as const;
const ackIs = (params: ReturnType<typeof meaningOf>) => ({ type: 'ackIs', params }) as const;
const reject = (rule?: string) =>
  ({ target: '#sender.aborted', actions: { type: 'reject', params: rule } }) as const;
/** Entering the state anew restarts the time-out. */
const again = { target: 'sending', reenter: true } as const;

/** Sends one file: the probe's photo, or the ground station's firmware. */
export const sender = sending.createMachine({
  id: 'sender',
  context: ({ input }) => ({ ...input, acked: 0, sent: 0, sends: 0, repeats: 0 }),
  entry: transmit('window'),
  on: {
    rst: { target: '.aborted', actions: fail('the peer reset the connection') },
    invalid: reject(),
    data: reject('the receiver of a file sends no data'),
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
            actions: [send(RST), fail(`a packet went unacknowledged ${MAX_SENDS} times`)],
          },
          { ...again, actions: transmit('window') },
        ],
      },
      on: {
        ack: [
          { guard: ackIs('progress'), ...again, actions: ['slide', transmit('fresh')] },
          { guard: 'thirdRepeat', ...again, actions: transmit('oldest') },
          { guard: ackIs('repeat'), actions: 'countRepeat' },
          { guard: ackIs('impossible'), ...reject('an ack is for bytes that were sent') },
        ],
        fin: reject('the receiver’s FIN follows the sender’s'),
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
          reject('the receiver’s FIN acknowledges the file’s length'),
        ],
      },
    },
    closed: {
      type: 'final',
      entry: signal({ type: 'end', ending: { result: 'done', text: 'sent' } }),
    },
    unanswered: {
      type: 'final',
      entry: signal({
        type: 'end',
        ending: { result: 'unconfirmed', text: 'every byte was acknowledged, but no FIN came' },
      }),
    },
    aborted: { type: 'final' },
  },
});
