import { assign, emit, enqueueActions, setup } from 'xstate';
import type { Outgoing } from '../../../actors/wire.js';
import { MAX_ATTEMPTS } from '../../engines/rooms/server/accounts.js';
import {
  blame,
  refuse,
  reject,
  reply,
  send,
  type Heard,
  type Input,
} from '../../engines/rooms/server/session.js';
import { messageOf, type Message, type Response } from '../codec/index.js';
import type { BinaryState } from './state.js';

interface Context extends Input<Message, BinaryState> {
  readonly attempts: number;
}

const NOTHING = messageOf('malformed');
const requestIn = (event: Heard<Message>): Message => ('user' in event ? event : NOTHING);
const channelIn = (event: Heard<Message>): string => requestIn(event).channel;
/** An answer repeats its request, but for the password. */
const echo = (event: Heard<Message>, response: Response, fields?: Partial<Message>): Message => ({
  ...requestIn(event),
  response,
  password: '',
  ...fields,
});

const binary = setup({
  types: {
    input: {} as Input<Message, BinaryState>,
    context: {} as Context,
    events: {} as Heard<Message>,
    emitted: {} as Outgoing<Message>,
  },
  guards: {
    badLogin: ({ context: { server, attempts }, event }) => {
      const { user, password } = requestIn(event);
      if (!user || !password || attempts >= MAX_ATTEMPTS) return true;
      return server.accounts.has(user) && !server.accounts.verify(user, password);
    },
    accountsFull: ({ context: { server }, event }) =>
      server.accounts.isFull && !server.accounts.has(requestIn(event).user),
    nameTaken: ({ context: { server }, event }) =>
      'user' in event && (!event.user || server.accounts.has(event.user)),
    otherName: ({ context: { me }, event }) => 'user' in event && event.user !== me.name,
    noName: ({ event }) => channelIn(event) === '',
    noChannels: ({ context: { server } }) => server.rooms.size === 0,
    noSuchChannel: ({ context: { server }, event }) => !server.rooms.exists(channelIn(event)),
    inChannel: ({ context: { server, me }, event }) => server.rooms.has(channelIn(event), me),
    notInChannel: ({ context: { server, me }, event }) => !server.rooms.has(channelIn(event), me),
    tooManyChannels: ({ context: { server }, event }) => !server.rooms.canOpen(channelIn(event)),
    channelFull: ({ context: { server, me }, event }) =>
      !server.rooms.canJoin(channelIn(event), me),
  },
  actions: {
    reply: emit(({ event }, response: Response) => send(echo(event, response))),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    attempt: assign({ attempts: ({ context }) => context.attempts + 1 }),
    enrol: ({ context: { server }, event }) => {
      const { user, password } = requestIn(event);
      if (!server.accounts.has(user)) server.accounts.register(user, password);
    },
    takeName: ({ context: { server, me }, event }) => server.rename(me, requestIn(event).user),
    join: ({ context: { server, me }, event }) => server.rooms.join(channelIn(event), me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(channelIn(event), me),
    forward: ({ context: { server, me }, event }) =>
      server.broadcast(channelIn(event), me, echo(event, 'SUCCESS')),
    listChannels: enqueueActions(({ context: { server }, event, enqueue }) => {
      for (const channel of server.rooms.names()) {
        enqueue.emit(send(echo(event, 'LIST_CHANNELS_IN_PROGRESS', { channel })));
      }
    }),
    listUsers: enqueueActions(({ context: { server }, event, enqueue }) => {
      for (const member of server.namesIn(channelIn(event))) {
        enqueue.emit(send(echo(event, 'LIST_USERS_IN_PROGRESS', { member })));
      }
    }),
  },
});

const noSuchChannel = refuse('noSuchChannel', 'INVALID_CHANNEL_NAME');
const notInChannel = refuse('notInChannel', 'NOT_IN_CHANNEL');
const noChannels = refuse('noChannels', 'SERVER_HAS_NO_CHANNELS');
/** A state's own test of who is speaking, which comes before the requests common to both. */
const unless = <const T>(refusal: T) =>
  ({
    JOIN: refusal,
    LEAVE: refusal,
    CHAT: refusal,
    LIST_CHANNELS: refusal,
    LIST_USERS: refusal,
  }) as const;

/** The server's side of one connection. Before LOGIN it may use any name that has no account. */
export const session = binary.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, attempts: 0 }),
  initial: 'anonymous',
  states: {
    anonymous: { on: unless(refuse('nameTaken', 'INVALID_LOGIN')) },
    loggedIn: {
      on: unless(reject('otherName', 'INVALID_LOGIN', 'a user speaks under its own name')),
    },
  },
  on: {
    LOGIN: [
      { guard: 'badLogin', actions: ['attempt', reply('INVALID_LOGIN')] },
      refuse('accountsFull', 'MEMORY_ALLOC'),
      { target: '.loggedIn', actions: ['attempt', 'enrol', 'takeName', reply('SUCCESS')] },
    ],
    JOIN: [
      refuse('noName', 'INVALID_CHANNEL_NAME'),
      refuse('inChannel', 'ALREADY_IN_CHANNEL'),
      refuse('tooManyChannels', 'CANNOT_ADD_CHANNEL'),
      refuse('channelFull', 'CANNOT_ADD_USER_TO_CHANNEL'),
      { actions: ['takeName', 'join', reply('SUCCESS')] },
    ],
    LEAVE: [noSuchChannel, notInChannel, { actions: ['leave', reply('SUCCESS')] }],
    CHAT: [noSuchChannel, notInChannel, { actions: ['forward', reply('SUCCESS')] }],
    LIST_CHANNELS: [noChannels, { actions: ['listChannels', reply('DONE_SENDING_CHANNELS')] }],
    LIST_USERS: [
      noChannels,
      refuse('noSuchChannel', 'CANNOT_FIND_CHANNEL'),
      refuse('notInChannel', 'CANNOT_GET_USERS'),
      { actions: ['listUsers', reply('DONE_SENDING_USERS')] },
    ],
    malformed: {
      actions: [blame('a message’s type is LOGIN to LIST_USERS'), reply('RECV_MSG_FAILED')],
    },
  },
});
