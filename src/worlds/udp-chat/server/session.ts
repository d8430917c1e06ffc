import { assign, setup } from 'xstate';
import { numbered, type Content, type Packet } from '../codec/index.js';
import { CLOSE, REPLIES } from '../codec/texts.js';
import { PUBLIC } from '../notes.js';
import { INVITATION_MS } from '../rules.js';
import type { ClientRecord } from './client-record.js';
import type { ServerState } from './state.js';

interface Input {
  readonly state: ServerState;
  readonly me: ClientRecord;
}

interface Context extends Input {
  /** Those to invite, once a mode is chosen. */
  readonly invitees: readonly ClientRecord[];
}

/** A request, or what became of the client or its chat. */
type Heard = Packet | { type: 'invited' | 'opened' | 'closed' | 'unreachable' };

const packetIn = (event: Heard): Packet =>
  'sequence' in event ? event : numbered({ type: 'ack' }, 0);

function invitation({ state, me }: Context, event: Heard): ClientRecord[] | Content {
  return state.inviteesFor(me, packetIn(event).text);
}

const chat = setup({
  types: { input: {} as Input, context: {} as Context, events: {} as Heard },
  delays: { invitation: INVITATION_MS },
  guards: {
    isPrivate: ({ event }) => packetIn(event).isPrivate,
    isPublic: ({ event }) => !packetIn(event).isPrivate,
    isDirect: ({ context: { state, me } }) => state.chats.isDirect(me),
    guestsExist: ({ context, event }) => Array.isArray(invitation(context, event)),
    canFound: ({ context: { state, invitees } }) => !state.chats.refusal(invitees),
  },
  actions: {
    reply: ({ context }, name: keyof typeof REPLIES) => context.me.reply(REPLIES[name]),
    blame: ({ context }, rule: string) => context.me.blame(rule),
    register: ({ context: { state, me }, event }) =>
      me.reply(state.register(me, packetIn(event).text)),
    list: ({ context: { state, me } }) => state.list(me),
    relay: ({ context: { state, me }, event }) => me.reply(state.relay(me, packetIn(event))),
    keepGuests: assign(({ context, event }) => {
      const invitees = invitation(context, event);
      return { invitees: Array.isArray(invitees) ? invitees : [] };
    }),
    refuseGuests: ({ context, event }) => {
      const error = invitation(context, event);
      if (!Array.isArray(error)) context.me.reply(error);
    },
    refuseChat: ({ context: { state, me, invitees } }) =>
      me.reply(state.chats.refusal(invitees) ?? REPLIES.notNow),
    found: ({ context: { state, me, invitees }, event }) => {
      // The spec's example writes the mode out, and leaves the bits alone.
      const { isDirect, text } = packetIn(event);
      state.chats.found(me, invitees, isDirect || text === 'decentralise');
    },
    join: ({ context: { state, me } }) => state.chats.accept(me),
    leave: ({ context: { state, me } }) => state.chats.leave(me, PUBLIC),
    withdraw: ({ context }) => context.me.push(CLOSE),
  },
});

const reply = (name: keyof typeof REPLIES) => ({ type: 'reply', params: name }) as const;
const blame = (rule: string) => ({ type: 'blame', params: rule }) as const;
const leave = { target: '#session.public', actions: [reply('ack'), 'leave'] } as const;
const invite = [
  { guard: 'guestsExist', target: 'choosingMode', actions: ['keepGuests', reply('modes')] },
  { actions: 'refuseGuests' },
] as const;

/** The server's side of one client. Each request gets an ACK, or a reply in its place. */
export const session = chat.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, invitees: [] }),
  initial: 'public',
  on: {
    connect: { actions: 'register' },
    listRequest: { actions: 'list' },
    disconnect: { target: '.disconnected', actions: reply('ack') },
    unreachable: '.lost',
    closed: '.public',
    accept: { actions: reply('noChat') },
    refuse: { actions: reply('noChat') },
    quit: { actions: reply('noChat') },
    invite: { actions: reply('notNow') },
    chooseMode: { actions: reply('notNow') },
  },
  states: {
    public: {
      initial: 'free',
      on: {
        message: [{ guard: 'isPrivate', actions: reply('noChat') }, { actions: 'relay' }],
        invited: '.invited',
      },
      states: {
        free: { on: { invite } },
        choosingMode: {
          on: {
            invite,
            chooseMode: [
              { guard: 'canFound', target: 'hosting', actions: [reply('ack'), 'found'] },
              { target: 'free', actions: 'refuseChat' },
            ],
          },
        },
        hosting: { on: { opened: '#session.private', quit: leave } },
        invited: {
          after: { invitation: { target: 'free', actions: ['withdraw', 'leave'] } },
          on: {
            accept: { target: '#session.private', actions: [reply('ack'), 'join'] },
            refuse: leave,
          },
        },
      },
    },
    private: {
      on: {
        message: [
          { guard: 'isPublic', actions: reply('notPublic') },
          {
            guard: 'isDirect',
            actions: [reply('notNow'), blame('a decentralised chat does not use the server')],
          },
          { actions: 'relay' },
        ],
        quit: leave,
      },
    },
    disconnected: { type: 'final' },
    lost: { type: 'final' },
  },
});
