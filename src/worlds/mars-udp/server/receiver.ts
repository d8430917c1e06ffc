import { emit, enqueueActions, setup } from 'xstate';
import { refusalOf, type Deposit } from '../../engines/photos/archive.js';
import { MAX_DATA_BYTES, RST, type Message } from '../codec.js';
import {
  MAX_SENDS,
  NOTHING_YET,
  reassemble,
  TIMEOUT_MS,
  WINDOW_BYTES,
  wrap,
  type Reassembly,
} from '../rules.js';
import { breach, fail, ruleIn, send, type Signal } from './ending.js';

/** A sound sender gives up long before this much time has passed without progress. */
export const STALL_MS = 5000;
/** The last ack of a burst is the one that moves the window, so it is said twice. */
export const REMINDER_MS = 4;

export interface ReceiverInput {
  readonly deposit: Deposit;
  /** How long it stays after a FIN, to answer another if its own was lost. */
  readonly lingerMs: number;
}

interface Context extends ReceiverInput {
  readonly reassembly: Reassembly;
}

type Heard = Message | { type: 'kept' } | { type: 'noRoom'; reason: string };

const receiving = setup({
  types: {
    input: {} as ReceiverInput,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Signal,
  },
  delays: {
    halfOpen: MAX_SENDS * TIMEOUT_MS,
    reminder: REMINDER_MS,
    stall: STALL_MS,
    linger: ({ context }) => context.lingerMs,
  },
  guards: {
    // This end has sent no data, so its sequence number is 0.
    acksTheUnsent: ({ event }) => 'ack' in event && wrap(-event.ack) > WINDOW_BYTES,
    isNext: ({ context, event }) =>
      'seq' in event && event.seq === wrap(context.reassembly.received),
    isWhole: ({ context: { reassembly }, event }) =>
      'seq' in event && event.seq === wrap(reassembly.received) && reassembly.early.size === 0,
  },
  actions: {
    signal: emit((_, params: Signal) => params),
    reject: enqueueActions(({ event, enqueue }, rule?: string) => {
      for (const each of breach(rule ?? ruleIn(event))) enqueue.emit(each);
    }),
    take: enqueueActions(({ context, event, enqueue }) => {
      if (event.type !== 'data') return;
      const { reassembly, ready } = reassemble(context.reassembly, event.seq, event.data);
      const reason = refusalOf(() => ready.forEach((data) => context.deposit.write(data)));
      if (reason !== undefined) return enqueue.raise({ type: 'noRoom', reason });
      if (ready.length > 0 && context.reassembly.received % MAX_DATA_BYTES !== 0) {
        enqueue.emit({ type: 'blame', rule: 'only the last packet has under 255 bytes of data' });
      }
      enqueue.assign({ reassembly });
    }),
    answer: emit(({ context }, type: 'ack' | 'fin') => ({
      type: 'send' as const,
      body: { type, seq: 0, ack: wrap(context.reassembly.received) },
    })),
    keep: enqueueActions(({ context, enqueue }) => {
      let file = '';
      const reason = refusalOf(() => (file = context.deposit.keep()));
      if (reason !== undefined) return enqueue.raise({ type: 'noRoom', reason });
      enqueue.emit({ type: 'end', ending: { result: 'done', text: `stored as ${file}`, file } });
      enqueue.raise({ type: 'kept' });
    }),
    refuse: emit(({ event }) => ({
      type: 'end' as const,
      ending: { result: 'refused' as const, text: 'reason' in event ? event.reason : '' },
    })),
  },
});

const answer = (params: 'ack' | 'fin') => ({ type: 'answer', params }) as const;
const reject = (rule?: string) =>
  ({ target: '#receiver.aborted', actions: { type: 'reject', params: rule } }) as const;
const giveUp = (text: string) =>
  ({ target: '#receiver.aborted', actions: [send(RST), fail(text)] }) as const;
const take = { target: '.receiving', actions: ['take', answer('ack')] } as const;
const badAck = { guard: 'acksTheUnsent', ...reject('an ack is for bytes that were sent') } as const;

/** Receives one file: the ground station's photo, or the probe's firmware. */
export const receiver = receiving.createMachine({
  id: 'receiver',
  context: ({ input }) => ({ ...input, reassembly: NOTHING_YET }),
  on: { noRoom: { target: '.aborted', actions: [send(RST), 'refuse'] } },
  initial: 'open',
  states: {
    open: {
      initial: 'halfOpen',
      after: { stall: giveUp('the transfer stalled') },
      on: {
        data: [badAck, { guard: 'isNext', ...take, reenter: true }, take],
        ack: badAck,
        fin: [
          badAck,
          { guard: 'isWhole', target: 'storing' },
          reject('a FIN follows the last byte, once that is acknowledged'),
        ],
        rst: { target: 'aborted', actions: fail('the peer reset the connection') },
        invalid: reject(),
      },
      states: {
        halfOpen: { after: { halfOpen: giveUp('no data followed the SYN') } },
        receiving: { after: { reminder: { target: 'waiting', actions: answer('ack') } } },
        waiting: {},
      },
    },
    storing: { entry: 'keep', on: { kept: 'closing' } },
    closing: {
      after: { stall: 'closed' },
      on: { fin: '.lingering', rst: 'closed' },
      initial: 'lingering',
      states: { lingering: { entry: answer('fin'), after: { linger: '#receiver.closed' } } },
    },
    closed: { type: 'final' },
    aborted: { type: 'final' },
  },
});
