import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { note, send, type Effect } from '../../../actors/effects.js';
import type { Address } from '../../../actors/network.js';
import type { Silence } from '../../../actors/operators.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import { isFresh } from '../../engines/stop-and-wait/receiver.js';
import type { SenderEvent, SenderResult } from '../../engines/stop-and-wait/sender.js';
import type { Packet } from '../codec.js';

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

export interface Ended {
  readonly type: 'ended';
  readonly ending: keyof typeof ENDINGS;
  readonly text: string;
}

/** A packet that the sender may have yet to number. */
export type Content = Omit<Packet, 'sequence'> & { readonly sequence?: number };

/** What a user asks for. */
export type Command =
  | { type: 'call'; address: Address }
  | { type: 'say'; text: string }
  | { type: 'accept' | 'decline' | 'leave' };

export type Milestone =
  { type: 'invited'; partner: string } | { type: 'connected'; partner: string };

interface Input {
  readonly user: string;
  /** The partner's host. */
  readonly peer: string;
  /** How long a caller goes on calling. */
  readonly invitationMs: number;
}

interface Context extends Input {
  /** The name that the partner goes by. */
  readonly partner: string;
  readonly synSequence: number;
  /** The number of the partner's latest message. */
  readonly received?: number;
  readonly ending: Ended['ending'];
}

const packet = ({ user }: Context, type: Packet['type'], text = '') => ({ type, user, text });

const simp = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as
      Packet | Command | Silence | SenderResult<Content> | { type: 'named'; name: string },
    emitted: {} as Effect<Packet, Note> | SenderEvent<Content> | Milestone,
    output: {} as Ended,
  },
  delays: { invitation: ({ context }) => context.invitationMs },
  guards: {
    isNew: ({ context, event }) => {
      assertEvent(event, 'chat');
      return isFresh(event.sequence, context.received, 2);
    },
    isFin: ({ event }) => {
      assertEvent(event, 'delivered');
      return event.packet.type === 'fin';
    },
  },
  actions: {
    offer: emit(({ context }, type: 'syn' | 'fin') => ({
      type: 'offer',
      packet: { ...packet(context, type), ...(type === 'syn' && { sequence: SYN_SEQUENCE }) },
    })),
    // It waits in the held sender, with the SYN's number, until the user accepts.
    prepareSynAck: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'syn');
      const { sequence } = event;
      enqueue.assign({ synSequence: sequence });
      enqueue.emit({ type: 'clear' });
      enqueue.emit({ type: 'hold' });
      enqueue.emit({ type: 'offer', packet: { ...packet(context, 'synAck'), sequence } });
    }),
    sendAck: send(({ context, event }) => {
      assertEvent(event, ['synAck', 'chat', 'fin']);
      return { ...packet(context, 'ack'), sequence: event.sequence };
    }),
    sendFinOnce: send(({ context }) => ({
      ...packet(context, 'fin'),
      sequence: context.synSequence,
    })),
    countFromZero: emit({ type: 'clear', sequence: 0 }),
    passToSender: emit(({ event }, type: 'ack' | 'nak') => {
      assertEvent(event, ['ack', 'syn']);
      return { type, sequence: event.sequence };
    }),
    say: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'say');
      const { partner: to, peer } = context;
      enqueue.emit({ type: 'note', note: { type: 'said', to, peers: [peer], text: event.text } });
      enqueue.emit({ type: 'offer', packet: packet(context, 'chat', event.text) });
    }),
    show: enqueueActions(({ context: { partner: from, peer }, event, enqueue }) => {
      assertEvent(event, 'chat');
      enqueue.assign({ received: event.sequence });
      enqueue.emit({ type: 'note', note: { type: 'told', from, peer, text: event.text } });
    }),
    showError: note(({ event }) => {
      assertEvent(event, 'err');
      return { type: 'refused', text: event.text };
    }),
    confirm: note(({ context }) => ({ type: 'confirmed', peer: context.peer })),
    announce: emit(({ context: { partner } }, type: Milestone['type']) => ({ type, partner })),
    end: enqueueActions(({ context: { partner, peer }, enqueue }, ending: Ended['ending']) => {
      const text = `${ENDINGS[ending]} ${partner}`;
      enqueue.assign({ ending });
      enqueue.emit({ type: 'note', note: { type: 'parted', peer, lost: ending === 'lost', text } });
    }),
  },
});

const final = (ending: Ended['ending']) =>
  ({ type: 'final', entry: { type: 'end', params: ending } }) as const;
const dismiss = { target: 'dismissed', actions: 'sendFinOnce' } as const;
const conversation = {
  chat: [{ guard: 'isNew', actions: ['sendAck', 'show'] }, { actions: 'sendAck' }],
  ack: { actions: { type: 'passToSender', params: 'ack' } },
} as const;

/** One conversation, at either end. What must be acknowledged goes through a sender. */
export const session = simp.createMachine({
  id: 'session',
  context: ({ input }) => ({
    ...input,
    partner: input.peer,
    synSequence: SYN_SEQUENCE,
    ending: 'lost',
  }),
  output: ({ context: { ending, partner } }) => ({
    type: 'ended',
    ending,
    text: `${ENDINGS[ending]} ${partner}`,
  }),
  initial: 'free',
  on: {
    named: { actions: assign({ partner: ({ event }) => event.name }) },
    gaveUp: '.lost',
    fin: { target: '.closed', actions: 'sendAck' },
  },
  states: {
    free: { on: { call: 'calling', syn: { target: 'invited', actions: 'prepareSynAck' } } },
    calling: {
      entry: { type: 'offer', params: 'syn' },
      initial: 'ringing',
      on: {
        synAck: { target: 'chatting', actions: 'sendAck' },
        syn: { target: 'accepting', actions: 'prepareSynAck' },
        leave: { target: 'left', actions: 'sendFinOnce' },
      },
      states: {
        ringing: {
          on: { err: { target: 'turnedAway', actions: 'showError' }, fin: '#session.declined' },
        },
        turnedAway: { on: { fin: '#session.busy', gaveUp: '#session.busy' } },
      },
    },
    invited: {
      entry: { type: 'announce', params: 'invited' },
      after: { invitation: dismiss },
      on: { accept: 'accepting', decline: dismiss, leave: dismiss },
    },
    accepting: {
      entry: emit({ type: 'resume' }),
      on: {
        syn: { actions: { type: 'passToSender', params: 'nak' } },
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
        say: { actions: 'say' },
        delivered: { actions: 'confirm' },
        synAck: { actions: 'sendAck' },
        err: { actions: 'showError' },
        leave: 'closing',
        silence: 'closing',
      },
    },
    closing: {
      entry: { type: 'offer', params: 'fin' },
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
