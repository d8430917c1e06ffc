import { emit, setup } from 'xstate';
import type { Packet } from '../codec.js';
import { TRIES, type Link } from './link.js';

/** Chat starts at 0, so a copy of the handshake's ACK cannot pass for the first message's. */
const SYN_SEQUENCE = 1;

interface Input {
  readonly link: Link;
  readonly idleMs: number;
}

export type Wish =
  { type: 'call' | 'accept' | 'decline' | 'leave' } | { type: 'say'; text: string };
type Heard = Packet | Wish | { type: 'gaveUp' };

const sequenceIn = (event: Heard): number => ('sequence' in event ? event.sequence : 0);

/** One conversation, at either end. Its final states say how it ended. */
export const session = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as Heard,
    emitted: {} as { type: 'invited' | 'opened' },
  },
  delays: {
    idle: ({ context }) => context.idleMs,
    callersPatience: ({ context }) => context.link.ends.resendMs * TRIES,
  },
  guards: {
    endsFin: ({ context, event }) => {
      const { inFlight } = context.link.sender;
      return inFlight?.packet.type === 'fin' && inFlight.sequence === sequenceIn(event);
    },
  },
  actions: {
    sendSyn: ({ context }) => context.link.sender.offer({ type: 'syn' }, SYN_SEQUENCE),
    // It waits in the held queue, with the SYN's number, until the user accepts.
    prepareSynAck: ({ context: { link }, event }) => {
      link.sender.abandon();
      link.sender.hold();
      link.sender.offer({ type: 'synAck' }, sequenceIn(event));
    },
    sendSynAck: ({ context }) => context.link.sender.resume(),
    resend: ({ context, event }) => context.link.sender.reject(sequenceIn(event)),
    sendAck: ({ context, event }) => context.link.ends.send('ack', sequenceIn(event)),
    sendFin: ({ context }) => context.link.sender.offer({ type: 'fin' }),
    sendFinOnce: ({ context: { link } }) =>
      link.ends.send('fin', link.sender.inFlight?.sequence ?? 0),
    open: ({ context }) => context.link.open(),
    announce: emit((_, type: 'invited' | 'opened') => ({ type })),
    say: ({ context, event }) => event.type === 'say' && context.link.say(event.text),
    hear: ({ context, event }) => event.type === 'chat' && context.link.hear(event),
    acknowledged: ({ context, event }) => context.link.sender.acknowledge(sequenceIn(event)),
    showError: ({ context, event }) =>
      event.type === 'err' && context.link.ends.tell({ type: 'refused', text: event.text }),
  },
}).createMachine({
  id: 'session',
  context: ({ input }) => input,
  initial: 'free',
  on: { gaveUp: '.lost', fin: { target: '.closed', actions: 'sendAck' } },
  states: {
    free: { on: { call: 'calling', syn: { target: 'invited', actions: 'prepareSynAck' } } },
    calling: {
      entry: 'sendSyn',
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
      after: { callersPatience: { target: 'dismissed', actions: 'sendFinOnce' } },
      on: {
        accept: 'accepting',
        decline: { target: 'dismissed', actions: 'sendFinOnce' },
        leave: { target: 'dismissed', actions: 'sendFinOnce' },
      },
    },
    accepting: {
      entry: 'sendSynAck',
      on: {
        syn: { actions: 'resend' },
        ack: 'chatting',
        // The caller's ACK was lost.
        chat: { target: 'chatting', actions: 'hear' },
        // Both called at once.
        synAck: { target: 'chatting', actions: 'sendAck' },
        leave: { target: 'left', actions: 'sendFinOnce' },
      },
    },
    chatting: {
      entry: ['open', { type: 'announce', params: 'opened' }],
      initial: 'lively',
      states: {
        lively: {
          after: { idle: '#session.closing' },
          on: {
            say: { target: 'lively', reenter: true, actions: 'say' },
            chat: { target: 'lively', reenter: true, actions: 'hear' },
          },
        },
      },
      on: {
        ack: { actions: 'acknowledged' },
        synAck: { actions: 'sendAck' },
        err: { actions: 'showError' },
        leave: 'closing',
      },
    },
    closing: {
      entry: 'sendFin',
      on: {
        chat: { actions: 'hear' },
        ack: [{ guard: 'endsFin', target: 'left' }, { actions: 'acknowledged' }],
      },
    },
    left: { type: 'final' },
    closed: { type: 'final' },
    dismissed: { type: 'final' },
    declined: { type: 'final' },
    busy: { type: 'final' },
    lost: { type: 'final' },
  },
});
