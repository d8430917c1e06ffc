import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Report } from '../../../actors/effects.js';
import type { Address } from '../../../actors/network.js';
import type { Note } from '../../engines/mesh/notes.js';
import type { NodeState } from '../../engines/mesh/server/state.js';
import { bodyAt, encodeTable, PAYLOAD_BYTES, type Body, type Kind } from '../codec/index.js';
import { ACK_TIMEOUT_MS, TRIES } from '../rules.js';

/** A post's progress is noted after this many fragments. */
const REPORT_EVERY = 64;

/** One whole message for a peer. */
export interface Transfer {
  readonly kind: Kind | 'success';
  /** A routing update gets its own when its turn has come, so that it says what is true then. */
  readonly payload?: Buffer;
  /** Where it goes, if not along the route. */
  readonly address?: Address;
  /** Of the post that it carries. */
  readonly serial?: number;
  /** It has let an authentication go first. */
  readonly hasYielded?: boolean;
}

interface Input {
  readonly state: NodeState;
  readonly peer: string;
}

interface Context extends Input {
  readonly current: Transfer;
  /** At most one of each kind. */
  readonly waiting: readonly Transfer[];
  readonly acknowledged: number;
  readonly tries: number;
}

export type ChannelEvent =
  { type: 'transfer'; transfer: Transfer } | { type: 'ack'; sequence: number };

type Emitted =
  | { type: 'send'; message: Body; address?: Address }
  | { type: 'delivered' | 'failed'; transfer: Transfer }
  | Report<Note>;

const IDLE = { current: { kind: 'routing' }, acknowledged: 0, tries: 1 } as const;

function inFlight({ current: { kind, payload }, acknowledged }: Context): Body | undefined {
  if (kind !== 'success') return payload && bodyAt(kind, payload, acknowledged);
  return acknowledged === 0 ? { type: 'success', sequence: 0 } : undefined;
}

function queued(waiting: readonly Transfer[], transfer: Transfer): Transfer[] {
  const at = waiting.findIndex(({ kind }) => kind === transfer.kind);
  return at < 0 ? [...waiting, transfer] : waiting.with(at, transfer);
}

/** An update for one who is no longer a neighbour gets no payload, and is over at once. */
function filled({ state, peer }: Input, transfer: Transfer): Transfer {
  const { kind, address } = transfer;
  if (kind !== 'routing') return transfer;
  const isNeighbour = address && state.neighbourAt(address)?.id === peer;
  return {
    kind,
    address,
    payload: isNeighbour ? encodeTable(state.table.vectorFor(peer)) : undefined,
  };
}

/** Stop-and-wait. All that goes to one peer shares one sequence bit, so its messages take turns. */
export const channel = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as ChannelEvent,
    emitted: {} as Emitted,
  },
  delays: { ackTimeout: ACK_TIMEOUT_MS },
  guards: {
    hasWaiting: ({ context }) => context.waiting.length > 0,
    isWhole: ({ context }) => !inFlight(context),
    acksPacket: ({ context, event }) =>
      event.type === 'ack' && event.sequence === inFlight(context)?.sequence,
    triesLeft: ({ context }) => context.tries < TRIES,
    // One who calls has forgotten us, and ignores all else until it has its answer.
    holdsUpCaller: ({ context: { current, waiting } }) =>
      current.kind !== 'success' &&
      !current.serial &&
      !current.hasYielded &&
      waiting.some(({ kind }) => kind === 'success'),
    isUpdate: ({ context }) => context.current.kind === 'routing',
  },
  actions: {
    begin: assign(({ context }) => {
      const [next = context.current, ...waiting] = context.waiting;
      return { current: filled(context, next), waiting };
    }),
    transmit: enqueueActions(({ context, enqueue }) => {
      const message = inFlight(context);
      if (message) enqueue.emit({ type: 'send', message, address: context.current.address });
    }),
    advance: enqueueActions(({ context: { current, acknowledged }, enqueue }) => {
      const { serial, payload } = current;
      enqueue.assign({ acknowledged: acknowledged + 1, tries: 1 });
      if (!serial || !payload || (acknowledged + 1) % REPORT_EVERY > 0) return;
      const share = (acknowledged * PAYLOAD_BYTES) / payload.length;
      enqueue.emit({ type: 'note', note: { type: 'progress', serial, share } });
    }),
    retry: assign({ tries: ({ context }) => context.tries + 1 }),
    requeue: assign({ waiting: ({ context: { waiting, current } }) => queued(waiting, current) }),
    yieldToCaller: assign({
      waiting: ({ context: { waiting, current } }) =>
        queued(waiting, { ...current, hasYielded: true }),
    }),
    succeed: emit(({ context }) => ({ type: 'delivered' as const, transfer: context.current })),
    giveUp: emit(({ context }) => ({ type: 'failed' as const, transfer: context.current })),
  },
}).createMachine({
  id: 'channel',
  context: ({ input }) => ({ ...input, ...IDLE, waiting: [] }),
  on: {
    transfer: {
      actions: assign({ waiting: ({ context, event }) => queued(context.waiting, event.transfer) }),
    },
  },
  initial: 'idle',
  states: {
    idle: {
      entry: assign(IDLE),
      always: { guard: 'hasWaiting', target: 'awaitingAck', actions: 'begin' },
    },
    awaitingAck: {
      entry: 'transmit',
      always: { guard: 'isWhole', target: 'idle', actions: 'succeed' },
      on: {
        ack: { guard: 'acksPacket', target: 'awaitingAck', reenter: true, actions: 'advance' },
      },
      after: {
        ackTimeout: [
          { guard: 'holdsUpCaller', target: 'idle', actions: 'yieldToCaller' },
          { guard: 'triesLeft', target: 'awaitingAck', reenter: true, actions: 'retry' },
          { guard: 'isUpdate', target: 'idle', actions: 'requeue' },
          { target: 'idle', actions: 'giveUp' },
        ],
      },
    },
  },
});
