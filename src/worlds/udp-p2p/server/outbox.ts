import { and, assertEvent, assign, emit, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import { following, packet, type Packet } from '../codec/index.js';
import { packetOf, QUIET_MS, RESEND_MS, type Job } from '../rules.js';
import type { Milestone } from './connection.js';

export type OutboxEvent = { type: 'add'; job: Job } | { type: 'resize'; size: number };

interface Input {
  readonly size: number;
  /** Whether it pauses after a job, or a connection, until stray copies have died out. */
  readonly rests: boolean;
}

interface Context extends Input {
  readonly jobs: readonly Job[];
  /** The size that held when the first job's turn came, and how many of its packets are sent. */
  readonly jobSize: number;
  readonly count: number;
  /** The latest packet. A text's next one has the number after it. */
  readonly last: Packet;
  readonly mustRest: boolean;
}

const ENDS_JOB = new Set<Packet['type']>(['lastText', 'lastFile', 'fragmentSize']);
const again = { target: 'sending', reenter: true } as const;
const onErr = { guard: 'inFlight', ...again } as const;
const onAck = [
  { guard: 'endsJob', target: 'idle', actions: ['announce', 'dropJob'] },
  { guard: 'inFlight', ...again, actions: 'nextPacket' },
] as const;

/** Sends jobs in turn, a packet at a time. It never gives up: that is for the heartbeats to say. */
export const outbox = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as OutboxEvent | Milestone | Packet,
    emitted: {} as { type: 'send'; message: Packet } | { type: 'sent'; last: Packet['type'] },
  },
  delays: { resend: RESEND_MS, rest: QUIET_MS },
  guards: {
    mustRest: ({ context }) => context.mustRest && context.rests,
    hasJob: ({ context }) => context.jobs.length > 0,
    inFlight: ({ context, event }) => {
      assertEvent(event, ['ack', 'fileAck', 'err', 'fileErr']);
      return event.ack === context.last.sequence;
    },
    endsJob: and([({ context }) => ENDS_JOB.has(context.last.type), 'inFlight']),
  },
  actions: {
    keepNumber: assign(({ event }) => {
      assertEvent(event, 'connected');
      return { last: packet('ack', event.sequence) };
    }),
    beginJob: assign({ jobSize: ({ context }) => context.size, count: 0 }),
    nextPacket: assign(({ context: { jobs, jobSize, count, last } }) => ({
      last: jobs[0] ? packetOf(jobs[0], jobSize, count, following(last.sequence)) : last,
      count: count + 1,
    })),
    announce: emit(({ context }) => ({ type: 'sent', last: context.last.type })),
    dropJob: assign({ jobs: ({ context }) => context.jobs.slice(1), mustRest: true }),
  },
}).createMachine({
  id: 'outbox',
  context: ({ input }) => ({
    ...input,
    jobs: [],
    jobSize: 0,
    count: 0,
    last: packet('syn', 0),
    mustRest: false,
  }),
  initial: 'offline',
  on: {
    add: { actions: assign({ jobs: ({ context, event }) => [...context.jobs, event.job] }) },
    resize: { actions: assign({ size: ({ event }) => event.size }) },
    over: { target: '.offline', actions: assign({ jobs: [], mustRest: true }) },
  },
  states: {
    offline: { on: { connected: { target: 'idle', actions: 'keepNumber' } } },
    idle: {
      always: [
        { guard: 'mustRest', target: 'resting', actions: assign({ mustRest: false }) },
        { guard: 'hasJob', target: 'sending', actions: ['beginJob', 'nextPacket'] },
      ],
    },
    sending: {
      entry: send(({ context }) => context.last),
      after: { resend: again },
      on: { ack: onAck, fileAck: onAck, err: onErr, fileErr: onErr },
    },
    resting: { after: { rest: 'idle' } },
  },
});
