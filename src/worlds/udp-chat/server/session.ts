import { assertEvent, assign, enqueueActions, not, setup } from 'xstate';
import { blame, log, type Effect } from '../../../actors/effects.js';
import { KINDS, numbered, type Content, type Packet } from '../codec/index.js';
import { CLOSE, REPLIES } from '../codec/texts.js';
import { PUBLIC } from '../notes.js';
import { INVITATION_MS, RESEND_MS, TRIES } from '../rules.js';
import type { ChatChange, ClientRecord } from './client-record.js';
import type { ServerState } from './state.js';

interface Input {
  readonly state: ServerState;
  readonly id: string;
}

interface Context extends Input {
  /** The ids of those to invite, once a mode is chosen. */
  readonly invitees: readonly string[];
  readonly lastReply?: Packet;
  /** No copy of its first connect can still be on the way. */
  readonly isSettled: boolean;
}

/** A request, or what became of the client or its chat. */
type SessionEvent =
  Packet | ChatChange | { type: 'copy'; request: Packet } | { type: 'gaveUp' | 'overflowed' };

const me = ({ state, id }: Context): ClientRecord => state.clientOf(id);

function inviteesOf({ state, invitees }: Context): ClientRecord[] {
  return invitees.flatMap((id) => state.clients.get(id) ?? []);
}

/** The ACK, or the error that a request earns though the session is in a state to take it. */
function answerTo({ context, event }: { context: Context; event: SessionEvent }): Content {
  assertEvent(event, ['message', 'connect', 'invite', 'chooseMode']);
  const { state } = context;
  if (event.type === 'message') return state.answerMessage(me(context), event.text);
  if (event.type === 'connect') return state.answerConnect(event.text, me(context));
  if (event.type === 'invite') return state.answerInvite(me(context), event.text);
  return state.chats.answerChoice(inviteesOf(context));
}

const chat = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as SessionEvent,
    emitted: {} as Effect<Packet>,
  },
  delays: { invitation: INVITATION_MS, lastCopy: RESEND_MS * TRIES },
  guards: {
    isRefused: (args) => answerTo(args) !== REPLIES.ack,
    isDirect: ({ context }) => context.state.chats.isDirect(me(context)),
    isPrivate: ({ event }) => event.type === 'message' && event.isPrivate,
    isPublic: not('isPrivate'),
    isRestart: ({ context, event }) =>
      context.isSettled && event.type === 'copy' && event.request.type === 'connect',
  },
  actions: {
    reply: enqueueActions(({ event, enqueue }, content: Content) => {
      assertEvent(event, KINDS);
      const message = numbered(content, event.sequence);
      enqueue.assign({ lastReply: message });
      enqueue.emit({ type: 'send', message });
    }),
    replyAgain: enqueueActions(({ context: { lastReply: message }, event, enqueue }) => {
      assertEvent(event, 'copy');
      if (message?.sequence === event.request.sequence) enqueue.emit({ type: 'send', message });
    }),
    relay: ({ context, event }) => {
      assertEvent(event, 'message');
      context.state.relay(me(context), event);
    },
    keepInvitees: assign(({ context, event }) => {
      assertEvent(event, 'invite');
      return { invitees: context.state.inviteesOf(me(context), event.text).map(({ id }) => id) };
    }),
    found: ({ context, event }) => {
      assertEvent(event, 'chooseMode');
      // The spec's example writes the mode out, and leaves the bits alone.
      const isDirect = event.isDirect || event.text === 'decentralise';
      context.state.chats.found(me(context), inviteesOf(context), isDirect);
    },
    register: ({ context, event }) => {
      assertEvent(event, 'connect');
      context.state.register(me(context), event.text);
    },
    join: ({ context }) => context.state.chats.accept(me(context)),
    leave: ({ context }) => context.state.chats.leave(me(context), PUBLIC),
    push: ({ context }, content: Content) => me(context).push(content),
  },
});

const reply = (name: keyof typeof REPLIES) => ({ type: 'reply', params: REPLIES[name] }) as const;
const push = (params: Content) => ({ type: 'push', params }) as const;
const refuse = { guard: 'isRefused', actions: { type: 'reply', params: answerTo } } as const;
const logName = log(
  ({ context, event }: { context: Context; event: Packet }) =>
    `${event.text} connected from ${context.id}`,
);
const relay = { actions: ['relay', reply('ack')] } as const;
const leave = { target: '#session.public', actions: [reply('ack'), 'leave'] } as const;
const invite = [
  refuse,
  { target: 'choosingMode', actions: ['keepInvitees', reply('modes')] },
] as const;

/** The server's side of one client. Each request gets an ACK, or a reply in its place. */
export const session = chat.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, invitees: [], isSettled: false }),
  after: { lastCopy: { actions: assign({ isSettled: true }) } },
  initial: 'public',
  on: {
    connect: [refuse, { actions: ['register', logName, reply('ack')] }],
    listRequest: {
      // The first page is the reply, and the others are pushed.
      actions: enqueueActions(({ context, enqueue }) => {
        const [text = '', ...pages] = context.state.listFor(me(context));
        enqueue({ type: 'reply', params: { type: 'list', text } });
        for (const text of pages) enqueue(push({ type: 'list', text, isDirect: true }));
      }),
    },
    disconnect: { target: '.disconnected', actions: reply('ack') },
    gaveUp: '.lost',
    overflowed: '.lost',
    // A client that has restarted finds its name free when it tries again.
    copy: [{ guard: 'isRestart', target: '.lost' }, { actions: 'replyAgain' }],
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
        message: [{ guard: 'isPrivate', actions: reply('noChat') }, refuse, relay],
        invited: '.invited',
      },
      states: {
        free: { on: { invite } },
        choosingMode: {
          on: {
            invite,
            chooseMode: [
              { ...refuse, target: 'free' },
              { target: 'hosting', actions: [reply('ack'), 'found'] },
            ],
          },
        },
        hosting: { on: { opened: '#session.private', quit: leave } },
        invited: {
          after: { invitation: { target: 'free', actions: [push(CLOSE), 'leave'] } },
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
          refuse,
          relay,
        ],
        quit: leave,
      },
    },
    disconnected: { type: 'final' },
    lost: { type: 'final' },
  },
});
