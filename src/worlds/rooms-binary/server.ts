import { assign, emit, enqueueActions, setup } from 'xstate';
import { blame } from '../../actors/effects.js';
import type { Host } from '../../actors/host.js';
import { Accounts, AccountServerState, MAX_ATTEMPTS } from '../engines/rooms/server/accounts.js';
import {
  onEach,
  refuse,
  refuseName,
  reject,
  reply,
  sessionTypes,
} from '../engines/rooms/server/session.js';
import type { Message, Response } from './codec/index.js';
import type { Settings } from './settings.js';

export class BinaryServerState extends AccountServerState<Message> {
  constructor(settings: Settings, host: Host) {
    super({ ...settings, lasting: true }, host, new Accounts(host, settings, 'rooms-binary'));
  }
}

const CHANNEL_REQUESTS = ['JOIN', 'LEAVE', 'CHAT', 'LIST_CHANNELS', 'LIST_USERS'] as const;

/** An answer repeats its request, but for the password. */
function echo(request: Message, response: Response, fields?: Partial<Message>): Message {
  return { ...request, response, password: '', ...fields };
}

const binary = setup({
  types: sessionTypes<Message, BinaryServerState, { attempts: number }>(),
  guards: {
    badLogin: ({ context: { server, attempts }, event: { user, password } }) => {
      if (!user || !password || attempts >= MAX_ATTEMPTS) return true;
      return server.accounts.has(user) && !server.accounts.verify(user, password);
    },
    guestsName: ({ context: { server, me }, event: { user } }) =>
      !server.accounts.has(user) && server.isTakenByAnother(user, me),
    accountsFull: ({ context: { server, me }, event }) =>
      !server.accounts.limit.admits(me) && !server.accounts.has(event.user),
    nameTaken: ({ context: { server, me }, event: { user } }) =>
      !user || server.accounts.has(user) || server.isTakenByAnother(user, me),
    otherName: ({ context: { server, me }, event }) => event.user !== server.nameOf(me),
    noName: ({ event }) => event.channel === '',
    noChannels: ({ context: { server } }) => server.rooms.size === 0,
    noSuchChannel: ({ context: { server }, event }) => !server.rooms.exists(event.channel),
    inChannel: ({ context: { server, me }, event }) => server.rooms.has(event.channel, me),
    notInChannel: ({ context: { server, me }, event }) => !server.rooms.has(event.channel, me),
    tooManyChannels: ({ context: { server, me }, event }) =>
      !server.rooms.canOpen(event.channel, me),
    channelFull: ({ context: { server, me }, event }) => !server.rooms.canJoin(event.channel, me),
  },
  actions: {
    reply: emit(({ event }, response: Response) => ({
      type: 'send' as const,
      message: echo(event, response),
    })),
    attempt: assign({ attempts: ({ context }) => context.attempts + 1 }),
    logIn: ({ context: { server, me }, event: { user, password } }) => {
      if (!server.accounts.has(user)) server.accounts.register(me, user, password);
      server.signIn(me, user);
    },
    probeHolders: ({ context: { server }, event }) => server.probeHolders(event.user),
    takeName: ({ context: { server, me }, event }) => server.rename(me, event.user),
    join: ({ context: { server, me }, event }) => server.rooms.join(event.channel, me),
    leave: ({ context: { server, me }, event }) => server.rooms.leave(event.channel, me),
    forward: ({ context: { server, me }, event }) =>
      server.broadcast(event.channel, me, echo(event, 'SUCCESS')),
    listChannels: enqueueActions(({ context: { server }, event, enqueue }) => {
      for (const channel of server.rooms.names()) {
        const message = echo(event, 'LIST_CHANNELS_IN_PROGRESS', { channel });
        enqueue.emit({ type: 'send', message });
      }
    }),
    listUsers: enqueueActions(({ context: { server }, event, enqueue }) => {
      for (const member of server.namesIn(event.channel)) {
        const message = echo(event, 'LIST_USERS_IN_PROGRESS', { member });
        enqueue.emit({ type: 'send', message });
      }
    }),
  },
});

const noSuchChannel = refuse('noSuchChannel', 'INVALID_CHANNEL_NAME');
const notInChannel = refuse('notInChannel', 'NOT_IN_CHANNEL');
const noChannels = refuse('noChannels', 'SERVER_HAS_NO_CHANNELS');

/** The server's side of one connection. Before LOGIN it may use any name that is nobody's. */
export const session = binary.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, attempts: 0 }),
  initial: 'anonymous',
  // Each state tests who is speaking, before the transitions that are common to both.
  states: {
    anonymous: { on: onEach(CHANNEL_REQUESTS, refuseName('nameTaken', 'INVALID_LOGIN')) },
    loggedIn: {
      on: onEach(
        CHANNEL_REQUESTS,
        reject('otherName', 'INVALID_LOGIN', 'a user speaks under its own name'),
      ),
    },
  },
  on: {
    LOGIN: [
      { guard: 'badLogin', actions: ['attempt', reply('INVALID_LOGIN')] },
      refuseName('guestsName', 'INVALID_LOGIN'),
      refuse('accountsFull', 'MEMORY_ALLOC'),
      { target: '.loggedIn', actions: ['attempt', 'logIn', reply('SUCCESS')] },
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
