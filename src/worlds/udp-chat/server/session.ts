import { assertEvent, assign, enqueueActions, not, setup } from 'xstate';
import { blame, log, type Effect } from '../../../actors/effects.js';
import { KINDS, numbered, type Content, type Packet } from '../codec/index.js';
import { CLOSE, REPLIES } from '../codec/texts.js';
import { PUBLIC } from '../notes.js';
import { INVITATION_MS } from '../rules.js';
import type { ChatChange, ClientRecord } from './client-record.js';
import type { Repeated } from './requests.js';
import type { ServerState } from './state.js';

interface Input {
  readonly state: ServerState;
  readonly id: string;
}

interface Context extends Input {
  /** The ids of those to invite, once a mode is chosen. */
  readonly invitees: readonly string[];
  readonly lastReply?: Packet;
}

/** A request, or what became of the client or its chat. */
type SessionEvent = Packet | ChatChange | Repeated | { type: 'gaveUp' | 'overflowed' };

const me = ({ state, id }: Context): ClientRecord => state.clientOf(id);

function inviteesOf({ state, invitees }: Context): ClientRecord[] {
  return invitees.flatMap((id) => state.clients.get(id) ?? []);
}

function connectIn(event: SessionEvent): Packet {
  assertEvent(event, ['connect', 'reconnect']);
  return 'request' in event ? event.request : event;
}

/** The ACK, or the error that a request earns though the session is in a state to take it. */
function answerTo({ context, event }: { context: Context; event: SessionEvent }): Content {
  const { state } = context;
  if (event.type === 'message') return state.answerMessage(me(context), event.text);
  if (event.type === 'invite') return state.answerInvite(me(context), event.text);
  if (event.type === 'chooseMode')
    return state.chats.answerChoice(me(context), inviteesOf(context));
  return state.answerConnect(connectIn(event).text, me(context));
}

const chat = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as SessionEvent,
    emitted: {} as Effect<Packet>,
  },
  delays: { invitation: INVITATION_MS },
  guards: {
    isRefused: (args) => answerTo(args) !== REPLIES.ack,
    isDirect: ({ context }) => context.state.chats.isDirect(me(context)),
    isPrivate: ({ event }) => event.type === 'message' && event.isPrivate,
    isPublic: not('isPrivate'),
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
    // The last reply is kept, since this connect may be only a late copy.
    replyAside: enqueueActions(({ context, event, enqueue }) => {
      const message = numbered(answerTo({ context, event }), connectIn(event).sequence);
      enqueue.emit({ type: 'send', message });
    }),
    countAfresh: ({ context, event }) => me(context).requests.countFrom(connectIn(event)),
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
    register: ({ context, event }) => context.state.register(me(context), connectIn(event).text),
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
  context: ({ input }) => ({ ...input, invitees: [] }),
  initial: 'public',
  on: {
    connect: [refuse, { target: '.public', actions: ['register', logName, reply('ack')] }],
    reconnect: [
      { guard: 'isRefused', actions: 'replyAside' },
      { target: '.public', actions: ['countAfresh', 'register', 'replyAside'] },
    ],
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
    copy: { actions: 'replyAgain' },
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
