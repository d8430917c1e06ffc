import { and, assertEvent, assign, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { following, packet, type Packet } from '../codec/index.js';
import { FILE, fingerprintOf } from '../notes.js';
import { packetOf, QUIET_MS, RESEND_MS, type Job } from '../rules.js';

export type Resize = { type: 'resize'; size: number };

interface Input {
  readonly peer: string;
  /** The last number taken from the series that SYN, FIN, SFS and texts share. */
  readonly sequence: number;
  /** Copies of an earlier file's packets may still be about. */
  readonly mustRest: boolean;
}

interface Context extends Input {
  readonly jobs: readonly Job[];
  readonly size: number;
  /** The size that held when the first job's turn came, and how many of its packets are sent. */
  readonly jobSize: number;
  readonly count: number;
  readonly inFlight: Packet;
}

const LAST = new Set<Packet['type']>(['lastText', 'lastFile', 'fragmentSize']);
const roomOf = ({ type }: Job) => (type === 'file' ? { room: FILE } : {});
const again = { target: 'sending', reenter: true } as const;

/** Sends jobs in turn, a packet at a time. It never gives up: that is for the heartbeats to say. */
export const outbox = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as { type: 'add'; job: Job } | Resize | { type: 'ack' | 'err'; ack: number },
    emitted: {} as Effect<Packet, Note> | { type: 'sent' },
  },
  delays: { resend: RESEND_MS, rest: QUIET_MS },
  guards: {
    mustRest: ({ context }) => context.mustRest,
    hasJob: ({ context }) => context.jobs.length > 0,
    inFlight: ({ context, event }) => {
      assertEvent(event, ['ack', 'err']);
      return event.ack === context.inFlight.sequence;
    },
    lastInFlight: and(['inFlight', ({ context }) => LAST.has(context.inFlight.type)]),
  },
  actions: {
    add: enqueueActions(({ context: { jobs, peer }, event, enqueue }) => {
      assertEvent(event, 'add');
      const { job } = event;
      enqueue.assign({ jobs: [...jobs, job] });
      if (job.type === 'fragmentSize') return;
      const text =
        job.type === 'file' ? `${job.name}: ${fingerprintOf(job.bytes)}` : job.bytes.toString();
      enqueue.emit({ type: 'note', note: { type: 'said', peers: [peer], text, ...roomOf(job) } });
    }),
    beginJob: assign({ jobSize: ({ context }) => context.size, count: 0 }),
    nextPacket: assign(
      ({
        context: {
          jobs: [job],
          jobSize,
          count,
          sequence: last,
        },
      }) => {
        const sequence = following(last);
        return job
          ? { inFlight: packetOf(job, jobSize, count, sequence), count: count + 1, sequence }
          : {};
      },
    ),
    endJob: enqueueActions(
      ({
        context: {
          jobs: [job, ...jobs],
          peer,
        },
        enqueue,
      }) => {
        enqueue.assign({ jobs, mustRest: job?.type === 'file' });
        if (job && job.type !== 'fragmentSize') {
          enqueue.emit({ type: 'note', note: { type: 'confirmed', peer, ...roomOf(job) } });
        }
        enqueue.emit({ type: 'sent' });
      },
    ),
  },
}).createMachine({
  id: 'outbox',
  context: ({ input }) => ({
    ...input,
    jobs: [],
    size: 1,
    jobSize: 1,
    count: 0,
    inFlight: packet('text', 0),
  }),
  initial: 'idle',
  on: { add: { actions: 'add' }, resize: { actions: assign({ size: ({ event }) => event.size }) } },
  states: {
    idle: {
      always: [
        { guard: 'mustRest', target: 'resting', actions: assign({ mustRest: false }) },
        { guard: 'hasJob', target: 'sending', actions: ['beginJob', 'nextPacket'] },
      ],
    },
    sending: {
      entry: send(({ context }) => context.inFlight),
      after: { resend: again },
      on: {
        err: { guard: 'inFlight', ...again },
        ack: [
          { guard: 'lastInFlight', target: 'idle', actions: 'endJob' },
          { guard: 'inFlight', ...again, actions: 'nextPacket' },
        ],
      },
    },
    resting: { after: { rest: 'idle' } },
  },
});
