import { assign, emit, setup } from 'xstate';
import { answer, following, packet, type Damaged, type Packet } from '../codec/index.js';
import { HEARTBEAT_MS, HEARTBEATS, RESEND_MS } from '../rules.js';
import type { LinkState } from './line.js';
import { Transfers } from './transfers.js';

const SYN_MS = 1000;
const CONNECT_MS = 60_000;
/** How long a FIN is repeated, and how long its copies are answered. */
const CLOSE_MS = 2000;

interface Context {
  readonly line: LinkState;
  /** The numbers of this end's last SYN or FIN, and of the other end's. */
  readonly mine: number;
  readonly theirs: number;
  readonly unanswered: number;
  /** Those of the latest connection. */
  readonly transfers: Transfers | undefined;
}

type Heard = Packet | Damaged | { type: 'connect' } | { type: 'disconnect' };

export type Milestone = { type: 'connected' | 'lost' | 'closed' };

/** The packet that an action was set off by. */
const packetIn = (event: Heard): Packet => ('data' in event ? event : packet('heartbeat', 0));

const p2p = setup({
  types: {
    input: {} as LinkState,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Milestone,
  },
  delays: {
    synAgain: SYN_MS,
    unreachable: CONNECT_MS,
    heartbeat: HEARTBEAT_MS,
    finAgain: RESEND_MS,
    closeAnyway: CLOSE_MS,
  },
  guards: {
    answersMine: ({ context, event }) => packetIn(event).ack === following(context.mine),
    isCopy: ({ context, event }) => packetIn(event).sequence === context.theirs,
    heartbeatsLeft: ({ context }) => context.unanswered < HEARTBEATS,
  },
  actions: {
    pickSyn: assign(({ context: { line } }) => {
      const mine = line.nextSequence();
      // The handshake's ACK names the number after it, which no text may therefore have.
      line.nextSequence();
      return { mine };
    }),
    pickFin: assign({ mine: ({ context }) => context.line.nextSequence() }),
    keepTheirs: assign({ theirs: ({ event }) => packetIn(event).sequence }),
    beginTransfers: assign(({ context: { line, theirs, transfers: earlier } }) => {
      const transfers = new Transfers(line, theirs);
      // Packets of the earlier connection may still be about.
      if (earlier) transfers.files.rest();
      return { transfers };
    }),
    endTransfers: ({ context }) => context.transfers?.stop(),
    forgetSilence: assign({ unanswered: 0 }),
    countHeartbeat: assign({ unanswered: ({ context }) => context.unanswered + 1 }),
    announce: emit((_, type: Milestone['type']) => ({ type })),

    sendSyn: ({ context: { line, mine } }) => line.send(packet('syn', mine)),
    sendSynAck: ({ context: { line, mine, theirs } }) =>
      line.send(packet('synAck', mine, following(theirs))),
    ackSynAck: ({ context: { line, mine, theirs } }) =>
      line.send(packet('ack', following(mine), following(theirs))),
    sendHeartbeat: ({ context }) => context.line.send(packet('heartbeat', 0)),
    answerHeartbeat: ({ context }) => context.line.send(answer('ack', 0)),
    sendErr: ({ context, event }) =>
      event.type === 'damaged' &&
      context.line.send(answer(event.ofFile ? 'fileErr' : 'err', event.sequence)),
    sendFin: ({ context: { line, mine } }) => line.send(packet('fin', mine)),
    answerFin: ({ context: { line, theirs } }) => {
      line.send(answer('ack', theirs));
      line.send(packet('fin', following(theirs)));
    },

    receive: ({ context, event }, take: Extract<keyof Transfers['inbox'], `take${string}`>) =>
      context.transfers?.inbox[take](packetIn(event)),
    acknowledged: ({ context, event }, outbox: 'texts' | 'files') =>
      context.transfers?.[outbox].sender.acknowledge(packetIn(event).ack),
    resend: ({ context, event }, outbox: 'texts' | 'files') =>
      context.transfers?.[outbox].sender.reject(packetIn(event).ack),
  },
});

const doing = <T extends string, P extends string>(type: T, params: P) =>
  ({ type, params }) as const;
/** Whatever the peer sends shows that it is alive. */
const alive = <const A>(actions: A) => ({ target: '.alive', actions }) as const;

/** Either end of the link between two nodes. */
export const connection = p2p.createMachine({
  id: 'connection',
  context: ({ input }) => ({
    line: input,
    mine: 0,
    theirs: 0,
    unanswered: 0,
    transfers: undefined,
  }),
  initial: 'idle',
  states: {
    idle: {
      on: { connect: 'connecting', syn: { target: 'connecting.answering', actions: 'keepTheirs' } },
    },
    connecting: {
      entry: 'pickSyn',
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
      entry: ['beginTransfers', doing('announce', 'connected')],
      exit: 'endTransfers',
      initial: 'alive',
      on: {
        text: alive(doing('receive', 'takeText')),
        lastText: alive(doing('receive', 'takeText')),
        fragmentSize: alive(doing('receive', 'takeFragmentSize')),
        fileHeader: alive(doing('receive', 'takeFileHeader')),
        file: alive(doing('receive', 'takeFile')),
        lastFile: alive(doing('receive', 'takeFile')),
        ack: alive(doing('acknowledged', 'texts')),
        fileAck: alive(doing('acknowledged', 'files')),
        err: alive(doing('resend', 'texts')),
        fileErr: alive(doing('resend', 'files')),
        damaged: alive('sendErr'),
        heartbeat: alive('answerHeartbeat'),
        synAck: { guard: 'isCopy', actions: 'ackSynAck' },
        syn: [
          { guard: 'isCopy', actions: 'sendSynAck' },
          { target: 'connecting.answering', actions: [doing('announce', 'lost'), 'keepTheirs'] },
        ],
        fin: { target: 'lingering', actions: 'keepTheirs' },
        disconnect: 'closing',
      },
      states: {
        alive: { after: { heartbeat: { target: 'probing', actions: 'forgetSilence' } } },
        probing: {
          entry: ['sendHeartbeat', 'countHeartbeat'],
          after: {
            heartbeat: [
              { guard: 'heartbeatsLeft', target: 'probing', reenter: true },
              { target: '#connection.connecting', actions: doing('announce', 'lost') },
            ],
          },
        },
      },
    },
    closing: {
      entry: 'pickFin',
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
      entry: ['answerFin', doing('announce', 'closed')],
      after: { closeAnyway: 'closed' },
      on: { fin: { guard: 'isCopy', actions: 'answerFin' } },
    },
    closed: { type: 'final' },
    unreachable: { type: 'final' },
  },
});
