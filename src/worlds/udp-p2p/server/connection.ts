import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { Tagged } from '../../../actors/journal.js';
import type { Silence } from '../../../actors/operators.js';
import { answer, following, packet, type Damaged, type Packet } from '../codec/index.js';
import { HEARTBEAT_MS, HEARTBEATS, RESEND_MS } from '../rules.js';

const SYN_MS = 1000;
const CONNECT_MS = 60_000;
/** How long a FIN is repeated, and how long its copies are answered. */
const CLOSE_MS = 2000;

interface Context {
  /** The last number taken from the series that SYN, FIN, SFS and texts share. */
  readonly sequence: number;
  /** The numbers of this end's last SYN or FIN, and of the other end's. */
  readonly mine: number;
  readonly theirs: number;
  readonly unanswered: number;
}

/** `numbered` says that a text took this number. */
type ConnectionEvent =
  | Packet
  | Damaged
  | Silence
  | { type: 'connect' | 'disconnect' }
  | { type: 'numbered'; sequence: number };

export type Milestone = { type: 'connected'; sequence: number; theirs: number } | { type: 'over' };

const CONTROL = new Set(['syn', 'synAck', 'fin', 'heartbeat']);

/** Whether this is a packet for the inbox or an outbox. */
export const isData = (event: Tagged): boolean => 'data' in event && !CONTROL.has(event.type);

const p2p = setup({
  types: {
    input: {} as Pick<Context, 'sequence'>,
    context: {} as Context,
    events: {} as ConnectionEvent,
    emitted: {} as Effect<Packet> | Milestone | { type: 'lost' } | { type: 'closed' },
  },
  delays: {
    synAgain: SYN_MS,
    unreachable: CONNECT_MS,
    heartbeat: HEARTBEAT_MS,
    finAgain: RESEND_MS,
    closeAnyway: CLOSE_MS,
  },
  guards: {
    answersMine: ({ context, event }) => {
      assertEvent(event, ['synAck', 'ack']);
      return event.ack === following(context.mine);
    },
    isCopy: ({ context, event }) => {
      assertEvent(event, ['syn', 'synAck', 'fin']);
      return event.sequence === context.theirs;
    },
    isData: ({ event }) => isData(event),
    heartbeatsLeft: ({ context }) => context.unanswered < HEARTBEATS,
  },
  actions: {
    pickMine: assign(({ context }) => {
      const mine = following(context.sequence);
      // The handshake's ACK names the number after it, which no text may therefore have.
      return { mine, sequence: following(mine) };
    }),
    keepTheirs: assign(({ event }) => {
      assertEvent(event, ['syn', 'synAck', 'fin']);
      return { theirs: event.sequence };
    }),
    countHeartbeat: assign({ unanswered: ({ context }) => context.unanswered + 1 }),
    sendSyn: send(({ context }) => packet('syn', context.mine)),
    sendSynAck: send(({ context: { mine, theirs } }) => packet('synAck', mine, following(theirs))),
    ackSynAck: send(({ context: { mine, theirs } }) =>
      packet('ack', following(mine), following(theirs)),
    ),
    sendErr: send(({ event }) => {
      assertEvent(event, 'damaged');
      return answer(event.ofFile ? 'fileErr' : 'err', event.sequence);
    }),
    sendFin: send(({ context }) => packet('fin', context.mine)),
    answerFin: enqueueActions(({ context: { theirs }, enqueue }) => {
      enqueue.emit({ type: 'send', message: answer('ack', theirs) });
      enqueue.emit({ type: 'send', message: packet('fin', following(theirs)) });
    }),
  },
});

/** Either end of the link between two nodes. While it is connected, other machines carry the data. */
export const connection = p2p.createMachine({
  id: 'connection',
  context: ({ input }) => ({ ...input, mine: 0, theirs: 0, unanswered: 0 }),
  initial: 'idle',
  states: {
    idle: {
      on: { connect: 'connecting', syn: { target: 'connecting.answering', actions: 'keepTheirs' } },
    },
    connecting: {
      entry: 'pickMine',
      after: { unreachable: 'unreachable' },
      initial: 'calling',
      on: {
        syn: { target: '.answering', actions: 'keepTheirs' },
        synAck: { guard: 'answersMine', target: 'connected', actions: ['keepTheirs', 'ackSynAck'] },
        fin: 'closed',
        disconnect: 'closed',
      },
      states: {
        calling: { entry: 'sendSyn', after: { synAgain: { target: 'calling', reenter: true } } },
        answering: {
          entry: 'sendSynAck',
          after: { synAgain: { target: 'answering', reenter: true } },
          on: { ack: { guard: 'answersMine', target: '#connection.connected' } },
        },
      },
    },
    connected: {
      entry: emit(({ context: { sequence, theirs } }) => ({ type: 'connected', sequence, theirs })),
      exit: emit({ type: 'over' }),
      initial: 'alive',
      on: {
        numbered: { actions: assign({ sequence: ({ event }) => event.sequence }) },
        damaged: { target: '.alive', actions: 'sendErr' },
        heartbeat: { target: '.alive', actions: send(answer('ack', 0)) },
        synAck: { guard: 'isCopy', actions: 'ackSynAck' },
        syn: [
          { guard: 'isCopy', actions: 'sendSynAck' },
          { target: 'connecting.answering', actions: [emit({ type: 'lost' }), 'keepTheirs'] },
        ],
        fin: { target: 'lingering', actions: 'keepTheirs' },
        disconnect: 'closing',
      },
      states: {
        alive: { on: { silence: { target: 'probing', actions: assign({ unanswered: 0 }) } } },
        probing: {
          entry: [send(packet('heartbeat', 0)), 'countHeartbeat'],
          on: { '*': { guard: 'isData', target: 'alive' } },
          after: {
            heartbeat: [
              { guard: 'heartbeatsLeft', target: 'probing', reenter: true },
              { target: '#connection.connecting', actions: emit({ type: 'lost' }) },
            ],
          },
        },
      },
    },
    closing: {
      entry: 'pickMine',
      after: { closeAnyway: 'closed' },
      on: { fin: 'closed' },
      initial: 'awaitingFin',
      states: {
        awaitingFin: {
          entry: 'sendFin',
          after: { finAgain: { target: 'awaitingFin', reenter: true } },
        },
      },
    },
    lingering: {
      entry: ['answerFin', emit({ type: 'closed' })],
      after: { closeAnyway: 'closed' },
      on: { fin: { guard: 'isCopy', actions: 'answerFin' } },
    },
    closed: { type: 'final' },
    unreachable: { type: 'final' },
  },
});
