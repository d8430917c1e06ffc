import { assertEvent, assign, emit, setup } from 'xstate';
import { blame, send } from '../../../actors/effects.js';
import { MAX_ATTEMPTS } from '../../engines/rooms/server/accounts.js';
import { onEach, refuse, reject, reply, sessionTypes } from '../../engines/rooms/server/session.js';
import {
  isPassword,
  isUserId,
  MAX_LINES,
  messageOf,
  type Message,
  type Status,
} from '../codec/index.js';
import type { CrpServerState } from './state.js';

/** A SIGN for an account in use is passed on: to its session as `evicted`, then back as `vacated`. */
type Heard = Message | (Omit<Message, 'type'> & { readonly type: 'evicted' | 'vacated' });

/** REG and SIGN are answered in kind, and all about an invitation with RSP. */
function answerTo({ type, user, source, target }: Heard, status: Status): Message {
  return type === 'REG' || type === 'SIGN'
    ? messageOf(type, { status, user })
    : messageOf('RSP', { status, source, target });
}

const crp = setup({
  types: sessionTypes<Message, CrpServerState, { attempts: number }, Heard>(),
  guards: {
    cannotRegister: ({ context: { server, me, attempts }, event: { user, password } }) => {
      const isFree = !server.accounts.has(user) && server.accounts.limit.admits(me);
      return !(isUserId(user) && isPassword(password) && isFree && attempts < MAX_ATTEMPTS);
    },
    noAccount: ({ context: { server }, event }) => !server.accounts.has(event.user),
    wrongPassword: ({ context: { server }, event }) =>
      !server.accounts.verify(event.user, event.password),
    accountInUse: ({ context: { server }, event }) => server.online(event.user) !== undefined,
    isNotMe: ({ context: { server, me }, event }, field: 'user' | 'source' | 'target') =>
      event[field] !== server.nameOf(me),
    tooManyAttempts: ({ context }) => context.attempts >= MAX_ATTEMPTS,
    noSuchTarget: ({ context: { server }, event }) => !server.accounts.has(event.target),
    unreachable: ({ context: { server, me }, event: { target } }) =>
      [undefined, me].includes(server.online(target)) || !server.invitations.canJoin(target, me),
    notYetInvited: ({ context: { server, me }, event }) =>
      !server.invitations.has(event.target, me),
    noVerdict: ({ event }) => !['Accepted', 'Refused'].includes(event.status),
    uninvited: ({ context: { server, me }, event }) => {
      const inviter = server.online(event.source);
      return !inviter || !server.invitations.has(server.nameOf(me), inviter);
    },
    noText: ({ event }) => event.body === '',
    inSession: ({ context: { server, me }, event: { session, source, target } }) => {
      const name = server.nameOf(me);
      return server.partner(session, me) === (source === name ? target : target === name && source);
    },
  },
  actions: {
    reply: emit(({ event }, status: Status) => ({
      type: 'send' as const,
      message: answerTo(event, status),
    })),
    attempt: assign({ attempts: ({ context }) => context.attempts + 1 }),
    register: ({ context: { server, me }, event }) =>
      server.accounts.register(me, event.user, event.password),
    evict: ({ context: { server, me }, event }) => {
      for (const holder of server.named(event.user))
        server.signals.send(holder, { ...event, type: 'evicted' });
      server.signals.send(me, { ...event, type: 'vacated' });
    },
    signIn: ({ context: { server, me }, event }) => server.signIn(me, event.user),
    welcome: send(({ event: { user } }) => messageOf('SIGN', { status: 'Successful', user })),
    sayQuit: send(({ event: { user } }) => messageOf('QUIT', { user })),
    invite: ({ context: { server, me }, event: { source, target, body } }) => {
      server.invitations.join(target, me);
      server.tell(server.named(target), messageOf('INVT', { source, target, body }));
    },
    respond: ({ context: { server, me }, event: { status, source, target } }) => {
      const inviter = server.online(source);
      if (!inviter) return;
      server.invitations.leave(target, inviter);
      const response = messageOf('RSP', { status, source, target });
      if (status === 'Refused') return server.tell([inviter], response);
      const session = server.connect(inviter, me) ?? '';
      server.tell([inviter, me], { ...response, session, status: session ? status : 'Failed' });
    },
    forward: ({ context: { server, me }, event }) => {
      assertEvent(event, ['TXT', 'CLOSE']);
      const { type, session, source, target, body } = event;
      server.broadcast(session, me, messageOf(type, { session, source, target, body }));
    },
    closeSession: ({ context: { server }, event }) => server.rooms.close(event.session),
  },
});

const isNotMe = (field: 'user' | 'source' | 'target') =>
  ({
    guard: { type: 'isNotMe', params: field },
    actions: blame('a user speaks only as itself'),
  }) as const;
const tooEarly = { actions: blame('a client signs in before it chats') };

/** The server's side of one connection. */
export const session = crp.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, attempts: 0 }),
  initial: 'signedOut',
  on: {
    REG: [
      refuse('cannotRegister', 'Failed'),
      { actions: ['attempt', 'register', reply('Successful')] },
    ],
    malformed: {
      actions: blame(`a message is a start line, headers, a gap and a body, in ${MAX_LINES} lines`),
    },
  },
  states: {
    signedOut: {
      on: {
        SIGN: [
          { ...refuse('noAccount', 'NotExist'), target: 'turnedAway' },
          { ...refuse('wrongPassword', 'Failed'), target: 'turnedAway' },
          { guard: 'accountInUse', target: 'evicting' },
          { target: 'signedIn' },
        ],
        ...onEach(['INVT', 'RSP', 'TXT', 'CLOSE'], tooEarly),
        QUIT: 'quit',
      },
    },
    evicting: { entry: 'evict', on: { vacated: 'signedIn' } },
    signedIn: {
      entry: ['signIn', 'welcome'],
      on: {
        SIGN: { actions: [blame('a connection signs in once'), reply('Failed')] },
        INVT: [
          isNotMe('source'),
          refuse('noSuchTarget', 'NotExist'),
          refuse('unreachable', 'Failed'),
          { guard: 'notYetInvited', actions: 'invite' },
        ],
        RSP: [
          isNotMe('target'),
          reject('noVerdict', 'Failed', 'an RSP is Accepted or Refused'),
          refuse('uninvited', 'Failed'),
          { actions: 'respond' },
        ],
        TXT: [
          isNotMe('source'),
          { guard: 'noText', actions: blame('a TXT has a body') },
          { guard: 'inSession', actions: 'forward' },
        ],
        CLOSE: { guard: 'inSession', actions: ['forward', 'closeSession'] },
        QUIT: [
          isNotMe('user'),
          { guard: 'tooManyAttempts', target: 'quit' },
          { guard: 'wrongPassword', actions: ['attempt', blame('a QUIT bears the password')] },
          { target: 'quit' },
        ],
        evicted: 'evicted',
      },
    },
    turnedAway: { type: 'final' },
    evicted: { type: 'final', entry: 'sayQuit' },
    quit: { type: 'final' },
  },
});
