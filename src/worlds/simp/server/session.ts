import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { note, send } from '../../../actors/effects.js';
import type { Address } from '../../../actors/network.js';
import type { Silence } from '../../../actors/operators.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { SenderEvent, SenderResult } from '../../engines/stop-and-wait/sender.js';
import { FORGOTTEN, type Content, type Packet } from '../codec.js';

/** Chat starts at 0, so a copy of the handshake's ACK cannot pass for the first message's. */
const SYN_SEQUENCE = 1;

/** How often a partner that may be gone is asked for an ACK. */
const PROBES = 4;

const ENDINGS = {
  left: 'left the chat with',
  closed: 'the chat was closed by',
  dismissed: 'declined',
  declined: 'was declined by',
  busy: 'will have to wait for',
  lost: 'got no answer from',
  replaced: 'a new call ended the chat with',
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
  | Packet
  | Command
  | Silence
  | SenderResult<Content>
  | { type: 'named'; name: string }
  /** A SYN came from the partner's port for a new chat, or under its name from another port. */
  | { type: 'replaced' | 'namesake' };

export type Milestone =
  { type: 'invited'; partner: string } | { type: 'connected'; partner: string };

interface Input {
  readonly peer: string;
  /** How long a caller goes on calling. */
  readonly invitationMs: number;
  readonly timeoutMs: number;
}

interface Context extends Input {
  /** The name that the peer goes by. */
  readonly partner: string;
  /** The numbers of the SYN, and of the partner's latest message. */
  readonly syn: number;
  readonly received?: number;
  /** The number of its own latest message that was acknowledged. */
  readonly confirmed: number;
  /** What the user has said and the partner has not acknowledged. It outlasts a partner's restart. */
  readonly unconfirmed: readonly string[];
  readonly wasConnected: boolean;
  /** The FIN is to follow the last of them. */
  readonly isLeaving: boolean;
  readonly probes: number;
  readonly ending: Ending;
}

const offerOf = (text: string) => ({ type: 'offer', packet: { type: 'chat', text } }) as const;

function textOf({ ending, partner, unconfirmed: { length } }: Context): string {
  return `${ENDINGS[ending]} ${partner}${length > 0 ? `, with ${length} unacknowledged` : ''}`;
}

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
  delays: {
    invitation: ({ context }) => context.invitationMs,
    timeout: ({ context }) => context.timeoutMs,
  },
  guards: {
    isNew: ({ context, event }) => {
      assertEvent(event, 'chat');
      return event.sequence !== context.received;
    },
    isForgotten: ({ context, event }) =>
      event.type === 'err' && event.text === FORGOTTEN && context.unconfirmed.length > 0,
    maySpeak: ({ context }) => context.wasConnected && !context.isLeaving,
    mayClose: ({ context }) => context.isLeaving && context.unconfirmed.length === 0,
    probesLeft: ({ context }) => context.probes < PROBES,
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
    forgetNumbers: enqueueActions(({ enqueue }) => {
      enqueue.assign({ received: undefined, confirmed: SYN_SEQUENCE });
      enqueue.emit({ type: 'clear' });
    }),
    keepText: enqueueActions(({ context: { partner: to, peer, unconfirmed }, event, enqueue }) => {
      assertEvent(event, 'say');
      enqueue.assign({ unconfirmed: [...unconfirmed, event.text] });
      enqueue.emit({ type: 'note', note: { type: 'said', to, peers: [peer], text: event.text } });
    }),
    offerUnconfirmed: enqueueActions(({ context, enqueue }) => {
      for (const text of context.unconfirmed) enqueue.emit(offerOf(text));
    }),
    // Its ACK has a number that no message in flight has.
    probe: enqueueActions(({ context: { confirmed, probes }, enqueue }) => {
      enqueue.assign({ probes: probes + 1 });
      enqueue.emit({ type: 'send', message: { type: 'synAck', sequence: confirmed } });
    }),
    acknowledged: emit(({ event }) => {
      assertEvent(event, 'ack');
      return { type: 'ack', sequence: event.sequence };
    }),
    show: enqueueActions(({ context: { partner: from, peer }, event, enqueue }) => {
      assertEvent(event, 'chat');
      enqueue.assign({ received: event.sequence });
      enqueue.emit({ type: 'note', note: { type: 'told', from, peer, text: event.text } });
    }),
    confirm: enqueueActions(({ context: { confirmed, unconfirmed, peer }, enqueue }) => {
      enqueue.assign({ confirmed: 1 - confirmed, unconfirmed: unconfirmed.slice(1) });
      enqueue.emit({ type: 'note', note: { type: 'confirmed', peer } });
    }),
    announce: emit(({ context: { partner } }, type: Milestone['type']) => ({ type, partner })),
    beginToLeave: assign({ isLeaving: true }),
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
const sayLater = { guard: 'maySpeak', actions: 'keepText' } as const;
const conversation = {
  chat: [{ guard: 'isNew', actions: ['sendAck', 'show'] }, { actions: 'sendAck' }],
  ack: { actions: 'acknowledged' },
} as const;

/** One chat, at either end. What must be acknowledged is offered to a sender. */
export const session = simp.createMachine({
  id: 'session',
  context: ({ input }) => ({
    ...input,
    partner: input.peer,
    syn: SYN_SEQUENCE,
    confirmed: SYN_SEQUENCE,
    unconfirmed: [],
    wasConnected: false,
    isLeaving: false,
    probes: 0,
    ending: 'lost',
  }),
  output: ({ context }) => ({ type: 'ended', ending: context.ending, text: textOf(context) }),
  initial: 'free',
  on: {
    named: { actions: assign({ partner: ({ event }) => event.name }) },
    gaveUp: '.lost',
    fin: { target: '.closed', actions: 'sendAck' },
    replaced: '.replaced',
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
        say: sayLater,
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
        syn: { actions: emit(({ context }) => ({ type: 'nak', sequence: context.syn })) },
        say: sayLater,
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
        'offerUnconfirmed',
        assign({ wasConnected: true }),
        note(({ context }) => ({ type: 'notice', text: `in a chat with ${context.partner}` })),
        { type: 'announce', params: 'connected' },
      ],
      always: { guard: 'mayClose', target: 'closing' },
      initial: 'present',
      on: {
        ...conversation,
        say: { guard: 'maySpeak', actions: ['keepText', emit(({ event }) => offerOf(event.text))] },
        // The partner has restarted, and calls again.
        syn: { target: 'accepting', actions: ['forgetNumbers', 'offerSynAck'] },
        delivered: { actions: 'confirm' },
        synAck: { actions: 'sendAck' },
        err: [{ guard: 'isForgotten', target: '.forgotten' }, { actions: showError }],
        leave: { actions: 'beginToLeave' },
        silence: { actions: 'beginToLeave' },
      },
      states: {
        present: { on: { namesake: { target: 'probing', actions: assign({ probes: 0 }) } } },
        // The partner may have restarted on another port.
        probing: {
          entry: 'probe',
          after: {
            timeout: [
              { guard: 'probesLeft', target: 'probing', reenter: true },
              { target: '#session.lost' },
            ],
          },
          on: {
            ack: { target: 'present', actions: 'acknowledged' },
            chat: conversation.chat.map((each) => ({ ...each, target: 'present' })),
          },
        },
        // The partner has restarted, and waits to be called.
        forgotten: { on: { fin: { target: '#session.calling', actions: 'forgetNumbers' } } },
      },
    },
    closing: {
      entry: emit({ type: 'offer', packet: { type: 'fin' } }),
      on: {
        ...conversation,
        delivered: 'left',
      },
    },
    left: final('left'),
    closed: final('closed'),
    dismissed: final('dismissed'),
    declined: final('declined'),
    busy: final('busy'),
    lost: final('lost'),
    replaced: final('replaced'),
  },
});
