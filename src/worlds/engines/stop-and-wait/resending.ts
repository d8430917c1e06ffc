import { assign, emit, setup, type Actor } from 'xstate';
import type { Host } from '../../../actors/host.js';

export interface Patience {
  /** The wait for an acknowledgement. */
  readonly resendMs: number;
  /** How often a packet is sent, the first time included. Infinity never gives up. */
  readonly tries: number;
}

/** The timing of stop-and-wait. The packets and their numbers stay with the Sender. */
export const resending = setup({
  types: {
    input: {} as Patience,
    context: {} as Patience & { readonly tried: number },
    events: {} as { type: 'next' | 'drained' | 'rejected' | 'hold' },
    emitted: {} as { type: 'transmit' } | { type: 'giveUp' },
  },
  delays: { resend: ({ context }) => context.resendMs },
  guards: { triesLeft: ({ context }) => context.tried < context.tries },
  actions: {
    firstTry: assign({ tried: 1 }),
    anotherTry: assign({ tried: ({ context }) => context.tried + 1 }),
    transmit: emit({ type: 'transmit' }),
    giveUp: emit({ type: 'giveUp' }),
  },
}).createMachine({
  id: 'resending',
  context: ({ input: { resendMs, tries } }) => ({ resendMs, tries, tried: 0 }),
  initial: 'idle',
  states: {
    idle: { on: { next: { target: 'awaitingAck', actions: 'firstTry' } } },
    awaitingAck: {
      entry: 'transmit',
      after: {
        resend: [
          { guard: 'triesLeft', target: 'awaitingAck', reenter: true, actions: 'anotherTry' },
          { target: 'idle', actions: 'giveUp' },
        ],
      },
      on: {
        next: { target: 'awaitingAck', reenter: true, actions: 'firstTry' },
        rejected: {
          guard: 'triesLeft',
          target: 'awaitingAck',
          reenter: true,
          actions: 'anotherTry',
        },
        drained: 'idle',
        hold: 'idle',
      },
    },
  },
});

export interface Terms extends Patience {
  /** How many sequence numbers there are: 2 for an alternating bit. */
  readonly space: number;
  /** The most packets that wait, the one in flight included. */
  readonly queueLimit: number;
}

export interface Line<P> {
  /** Shown in the dashboard and the trace. */
  readonly name: string;
  /** Puts a packet on the wire, for the first time or again. */
  transmit(packet: P, sequence: number): void;
  /** The peer has acknowledged it. */
  delivered?(packet: P): void;
  /** The first of these ran out of tries. The queue is empty now, and can be used again. */
  gaveUp?(packets: P[]): void;
}

/** The sending half of stop-and-wait: a bounded queue, of which one packet is in flight. */
export class Sender<P> {
  private readonly timing: Actor<typeof resending>;
  private readonly queue: { packet: P; sequence: number }[] = [];
  private counter = 0;
  private held = false;

  constructor(
    host: Host,
    private readonly terms: Terms,
    private readonly line: Line<P>,
  ) {
    this.timing = host.spawn(resending, {
      name: line.name,
      input: terms,
      onEmit: ({ type }) => (type === 'transmit' ? this.transmit() : this.giveUp()),
    });
  }

  /** The packets not yet acknowledged. */
  get backlog(): number {
    return this.queue.length;
  }

  get inFlight(): { readonly packet: P; readonly sequence: number } | undefined {
    return this.queue[0];
  }

  /**
   * Queues a packet, or refuses it with false when the queue is full. Packets are numbered from 0;
   * one may be given its number, and counting then goes on from there.
   */
  offer(packet: P, sequence = this.counter): boolean {
    if (this.queue.length >= this.terms.queueLimit) return false;
    this.counter = (sequence + 1) % this.terms.space;
    if (this.queue.push({ packet, sequence }) === 1) this.proceed();
    return true;
  }

  /** Takes an acknowledgement, and says whether it was for the packet in flight. */
  acknowledge(sequence: number): boolean {
    const { inFlight } = this;
    if (inFlight?.sequence !== sequence) return false;
    this.queue.shift();
    this.proceed();
    this.line.delivered?.(inFlight.packet);
    return true;
  }

  /** The peer got this packet damaged, so it goes again at once. That counts as a try. */
  reject(sequence: number): void {
    if (this.inFlight?.sequence === sequence) this.timing.send({ type: 'rejected' });
  }

  /** Sends nothing until `resume`, and keeps the queue. */
  hold(): void {
    this.held = true;
    this.timing.send({ type: 'hold' });
  }

  resume(): void {
    if (!this.held) return;
    this.held = false;
    this.proceed();
  }

  /** Empties the queue, and returns what was never acknowledged. */
  abandon(): P[] {
    if (this.inFlight) this.timing.send({ type: 'drained' });
    return this.takeAll();
  }

  /** Empties the queue, and counts from this number. */
  restart(sequence: number): void {
    this.abandon();
    this.counter = sequence;
  }

  /** Ends for good, and returns what was never acknowledged. */
  stop(): P[] {
    this.held = true;
    this.timing.stop();
    return this.takeAll();
  }

  private proceed(): void {
    if (!this.held) this.timing.send({ type: this.inFlight ? 'next' : 'drained' });
  }

  private transmit(): void {
    const { inFlight } = this;
    if (inFlight) this.line.transmit(inFlight.packet, inFlight.sequence);
  }

  private giveUp(): void {
    const packets = this.takeAll();
    this.line.gaveUp?.(packets);
  }

  private takeAll(): P[] {
    return this.queue.splice(0).map(({ packet }) => packet);
  }
}
