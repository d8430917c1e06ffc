import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { note, send } from '../../../actors/effects.js';
import type { Address } from '../../../actors/network.js';
import type { Silence } from '../../../actors/operators.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { SenderEvent, SenderResult } from '../../engines/stop-and-wait/sender.js';
import type { Content, Packet } from '../codec.js';

/** Chat starts at 0, so a copy of the handshake's ACK cannot pass for the first message's. */
const SYN_SEQUENCE = 1;

const ENDINGS = {
  left: 'left the chat with',
  closed: 'the chat was closed by',
  dismissed: 'declined',
  declined: 'was declined by',
  busy: 'will have to wait for',
  lost: 'got no answer from',
};

type Ending = keyof typeof ENDINGS;

export interface Ended {
  readonly type: 'ended';
  readonly ending: Ending;
  readonly text: string;
}

/** What a user asks for. */
export type Command =
  | { type: 'call'; address: Address }
  | { type: 'say'; text: string }
  | { type: 'accept' | 'decline' | 'leave' };

export type SessionEvent =
  Packet | Command | Silence | SenderResult<Content> | { type: 'named'; name: string };

export type Milestone =
  { type: 'invited'; partner: string } | { type: 'connected'; partner: string };

interface Input {
  readonly peer: string;
  /** How long a caller goes on calling. */
  readonly invitationMs: number;
}

interface Context extends Input {
  /** The name that the peer goes by. */
  readonly partner: string;
  /** The numbers of the SYN, and of the partner's latest message. */
  readonly syn: number;
  readonly received?: number;
  readonly ending: Ending;
}

const textOf = ({ ending, partner }: Context): string => `${ENDINGS[ending]} ${partner}`;

const simp = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as SessionEvent,
    emitted: {} as
      | { type: 'send'; message: Content }
      | { type: 'note'; note: Note }
      | SenderEvent<Content>
      | Milestone,
    output: {} as Ended,
  },
  delays: { invitation: ({ context }) => context.invitationMs },
  guards: {
    isNew: ({ context, event }) => {
      assertEvent(event, 'chat');
      return event.sequence !== context.received;
    },
    isFin: ({ event }) => event.type === 'delivered' && event.packet.type === 'fin',
  },
  actions: {
    offerSynAck: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'syn');
      enqueue.assign({ syn: event.sequence });
      enqueue.emit({ type: 'offer', packet: { type: 'synAck', sequence: event.sequence } });
    }),
    sendAck: send(({ event }) => {
      assertEvent(event, ['synAck', 'chat', 'fin']);
      return { type: 'ack', sequence: event.sequence };
    }),
    sendFinOnce: send(({ context }) => ({ type: 'fin', sequence: context.syn })),
    countFromZero: emit({ type: 'clear', sequence: 0 }),
    acknowledged: emit(({ event }) => {
      assertEvent(event, 'ack');
      return { type: 'ack', sequence: event.sequence };
    }),
    show: enqueueActions(({ context: { partner: from, peer }, event, enqueue }) => {
      assertEvent(event, 'chat');
      enqueue.assign({ received: event.sequence });
      enqueue.emit({ type: 'note', note: { type: 'told', from, peer, text: event.text } });
    }),
    confirm: note(({ context }) => ({ type: 'confirmed', peer: context.peer })),
    announce: emit(({ context: { partner } }, type: Milestone['type']) => ({ type, partner })),
    keepEnding: assign((_, ending: Ending) => ({ ending })),
    part: note(({ context }) => {
      const { peer, ending } = context;
      return { type: 'parted', peer, lost: ending === 'lost', text: textOf(context) };
    }),
  },
});

const final = (params: Ending) =>
  ({ type: 'final', entry: [{ type: 'keepEnding', params }, 'part'] }) as const;
const showError = note(({ event }: { event: Packet }) => ({ type: 'refused', text: event.text }));
const dismiss = { target: 'dismissed', actions: 'sendFinOnce' } as const;
const conversation = {
  chat: [{ guard: 'isNew', actions: ['sendAck', 'show'] }, { actions: 'sendAck' }],
  ack: { actions: 'acknowledged' },
} as const;

/** One chat, at either end. What must be acknowledged is offered to a sender. */
export const session = simp.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, partner: input.peer, syn: SYN_SEQUENCE, ending: 'lost' }),
  output: ({ context }) => ({ type: 'ended', ending: context.ending, text: textOf(context) }),
  initial: 'free',
  on: {
    named: { actions: assign({ partner: ({ event }) => event.name }) },
    gaveUp: '.lost',
    fin: { target: '.closed', actions: 'sendAck' },
  },
  states: {
    free: {
      on: {
        call: 'calling',
        // The SYN + ACK waits in the held sender until the user accepts.
        syn: { target: 'invited', actions: [emit({ type: 'hold' }), 'offerSynAck'] },
      },
    },
    calling: {
      entry: emit({ type: 'offer', packet: { type: 'syn', sequence: SYN_SEQUENCE } }),
      initial: 'ringing',
      on: {
        synAck: { target: 'chatting', actions: 'sendAck' },
        syn: { target: 'accepting', actions: [emit({ type: 'clear' }), 'offerSynAck'] },
        leave: { target: 'left', actions: 'sendFinOnce' },
      },
      states: {
        ringing: {
          on: { err: { target: 'turnedAway', actions: showError }, fin: '#session.declined' },
        },
        turnedAway: { on: { fin: '#session.busy', gaveUp: '#session.busy' } },
      },
    },
    invited: {
      entry: { type: 'announce', params: 'invited' },
      after: { invitation: dismiss },
      on: {
        accept: { target: 'accepting', actions: emit({ type: 'resume' }) },
        decline: dismiss,
        leave: dismiss,
      },
    },
    accepting: {
      on: {
        syn: { actions: emit(({ event }) => ({ type: 'nak', sequence: event.sequence })) },
        ack: 'chatting',
        // The caller's ACK was lost.
        chat: { target: 'chatting', actions: ['sendAck', 'show'] },
        // Both called at once.
        synAck: { target: 'chatting', actions: 'sendAck' },
        leave: { target: 'left', actions: 'sendFinOnce' },
      },
    },
    chatting: {
      entry: [
        'countFromZero',
        note(({ context }) => ({ type: 'notice', text: `in a chat with ${context.partner}` })),
        { type: 'announce', params: 'connected' },
      ],
      on: {
        ...conversation,
        say: {
          actions: enqueueActions(
            ({ context: { partner: to, peer }, event: { text }, enqueue }) => {
              enqueue.emit({ type: 'note', note: { type: 'said', to, peers: [peer], text } });
              enqueue.emit({ type: 'offer', packet: { type: 'chat', text } });
            },
          ),
        },
        delivered: { actions: 'confirm' },
        synAck: { actions: 'sendAck' },
        err: { actions: showError },
        leave: 'closing',
        silence: 'closing',
      },
    },
    closing: {
      entry: emit({ type: 'offer', packet: { type: 'fin' } }),
      on: {
        ...conversation,
        delivered: [{ guard: 'isFin', target: 'left' }, { actions: 'confirm' }],
      },
    },
    left: final('left'),
    closed: final('closed'),
    dismissed: final('dismissed'),
    declined: final('declined'),
    busy: final('busy'),
    lost: final('lost'),
  },
});
