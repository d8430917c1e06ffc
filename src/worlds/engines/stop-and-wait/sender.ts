import { and, assertEvent, assign, emit, enqueueActions, setup } from 'xstate';

export interface SenderInput {
  /** How many sequence numbers there are: 2 for an alternating bit. */
  readonly space: number;
  /** The wait for an acknowledgement. */
  readonly resendMs: number;
  /** How often a packet is sent, the first time included. */
  readonly tries: number;
  /** The most packets that wait, the one in flight included. */
  readonly queueLimit: number;
}

type Numbered<P> = P & { readonly sequence: number };

interface Context<P> extends SenderInput {
  /** What is not yet acknowledged. The first is in flight. */
  readonly queue: readonly Numbered<P>[];
  readonly nextSequence: number;
  readonly resends: number;
}

export type SenderEvent<P> =
  /** Packets are numbered from 0. One may bring its `sequence`, and counting goes on from there. */
  | { type: 'offer'; packet: P }
  /** A `nak` asks for the packet again at once, which counts as a try. */
  | { type: 'ack' | 'nak'; sequence: number }
  /** Empties the queue, and may say which number comes next. */
  | { type: 'clear'; sequence?: number }
  /** A held sender keeps its queue, and sends nothing. */
  | { type: 'hold' | 'resume' };

/** What became of packets that were offered. */
export type SenderResult<P> =
  | { type: 'delivered'; packet: P }
  /** The queue was full, so a packet is dropped. */
  | { type: 'overflowed' }
  /** The first of these ran out of tries. The queue is empty, and can be used again. */
  | { type: 'gaveUp'; packets: readonly P[] };

export type SenderEffect<P> = { type: 'send'; message: Numbered<P> } | SenderResult<P>;

const RESEND = {
  target: 'awaitingAck',
  reenter: true,
  actions: ['countResend', 'transmit'],
} as const;

/** The sending half of stop-and-wait, for packets of type `P`: a queue with one in flight. */
export function senderOf<P extends object>() {
  return setup({
    types: {
      input: {} as SenderInput,
      context: {} as Context<P>,
      events: {} as SenderEvent<P>,
      emitted: {} as SenderEffect<P>,
    },
    delays: { resend: ({ context }) => context.resendMs },
    guards: {
      isFull: ({ context }) => context.queue.length >= context.queueLimit,
      isEmpty: ({ context }) => context.queue.length === 0,
      triesLeft: ({ context }) => context.resends + 1 < context.tries,
      inFlight: ({ context, event }) => {
        assertEvent(event, ['ack', 'nak']);
        return event.sequence === context.queue[0]?.sequence;
      },
      lastInFlight: and(['inFlight', ({ context }) => context.queue.length === 1]),
      mayResend: and(['inFlight', 'triesLeft']),
    },
    actions: {
      add: assign(({ context: { queue, nextSequence, space }, event }) => {
        assertEvent(event, 'offer');
        const packet = { sequence: nextSequence, ...event.packet };
        return { queue: [...queue, packet], nextSequence: (packet.sequence + 1) % space };
      }),
      transmit: enqueueActions(({ context: { queue }, enqueue }) => {
        if (queue[0]) enqueue.emit({ type: 'send', message: queue[0] });
      }),
      advance: enqueueActions(({ context, enqueue }) => {
        const [packet, ...queue] = context.queue;
        enqueue.assign({ queue, resends: 0 });
        if (queue[0]) enqueue.emit({ type: 'send', message: queue[0] });
        if (packet) enqueue.emit({ type: 'delivered', packet });
      }),
      countResend: assign({ resends: ({ context }) => context.resends + 1 }),
      giveUp: emit(({ context }) => ({ type: 'gaveUp', packets: context.queue })),
      clear: assign(({ context }, nextSequence: number | void) => ({
        queue: [],
        resends: 0,
        nextSequence: nextSequence ?? context.nextSequence,
      })),
    },
  }).createMachine({
    id: 'sender',
    context: ({ input }) => ({ ...input, queue: [], nextSequence: 0, resends: 0 }),
    initial: 'idle',
    on: {
      offer: [{ guard: 'isFull', actions: emit({ type: 'overflowed' }) }, { actions: 'add' }],
      clear: { target: '.idle', actions: { type: 'clear', params: ({ event }) => event.sequence } },
      hold: '.held',
    },
    states: {
      idle: { on: { offer: { target: 'awaitingAck', actions: ['add', 'transmit'] } } },
      awaitingAck: {
        after: {
          resend: [
            { guard: 'triesLeft', ...RESEND },
            { target: 'idle', actions: ['giveUp', 'clear'] },
          ],
        },
        on: {
          ack: [
            { guard: 'lastInFlight', target: 'idle', actions: 'advance' },
            { guard: 'inFlight', target: 'awaitingAck', reenter: true, actions: 'advance' },
          ],
          nak: { guard: 'mayResend', ...RESEND },
        },
      },
      held: {
        on: {
          resume: [
            { guard: 'isEmpty', target: 'idle' },
            { target: 'awaitingAck', actions: 'transmit' },
          ],
        },
      },
    },
  });
}
