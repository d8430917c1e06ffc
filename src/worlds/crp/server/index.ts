import { assign, emit, setup } from 'xstate';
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
import {
  isPassword,
  isUserId,
  MAX_LINES,
  messageOf,
  type Message,
  type Status,
} from '../codec/index.js';
import type { CrpState } from './state.js';

interface Context extends Input<Message, CrpState> {
  readonly attempts: number;
}

const NOTHING = messageOf('malformed');
const requestIn = (event: Heard<Message>): Message => ('body' in event ? event : NOTHING);

/** REG and SIGN are answered in kind, and all about an invitation with RSP. */
function answerTo({ type, user, source, target }: Message, status: Status): Message {
  return type === 'REG' || type === 'SIGN'
    ? messageOf(type, { status, user })
    : messageOf('RSP', { status, source, target });
}

const crp = setup({
  types: {
    input: {} as Input<Message, CrpState>,
    context: {} as Context,
    events: {} as Heard<Message>,
    emitted: {} as Outgoing<Message>,
  },
  guards: {
    cannotRegister: ({ context: { server, attempts }, event }) => {
      const { user, password } = requestIn(event);
      const isFree = !server.accounts.has(user) && !server.accounts.isFull;
      return !(isUserId(user) && isPassword(password) && isFree && attempts < MAX_ATTEMPTS);
    },
    noAccount: ({ context: { server }, event }) => !server.accounts.has(requestIn(event).user),
    wrongPassword: ({ context: { server }, event }) =>
      !server.accounts.verify(requestIn(event).user, requestIn(event).password),
    isNotMe: ({ context: { me }, event }, field: 'user' | 'source' | 'target') =>
      requestIn(event)[field] !== me.name,
    tooManyAttempts: ({ context }) => context.attempts >= MAX_ATTEMPTS,
    noSuchTarget: ({ context: { server }, event }) => !server.accounts.has(requestIn(event).target),
    unreachable: ({ context: { server, me }, event }) => {
      const { target } = requestIn(event);
      return (
        target === me.name || !server.online(target) || !server.invitations.canJoin(target, me)
      );
    },
    notYetInvited: ({ context: { server, me }, event }) =>
      !server.invitations.has(requestIn(event).target, me),
    noVerdict: ({ event }) => !['Accepted', 'Refused'].includes(requestIn(event).status),
    uninvited: ({ context: { server, me }, event }) => {
      const inviter = server.online(requestIn(event).source);
      return !inviter || !server.invitations.has(me.name, inviter);
    },
    noText: ({ event }) => requestIn(event).body === '',
    inSession: ({ context: { server, me }, event }) => {
      const { session, source, target } = requestIn(event);
      const other = source === me.name ? target : target === me.name && source;
      return server.partner(session, me)?.name === other;
    },
  },
  actions: {
    reply: emit(({ event }, status: Status) => send(answerTo(requestIn(event), status))),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    attempt: assign({ attempts: ({ context }) => context.attempts + 1 }),
    register: ({ context: { server }, event }) =>
      server.accounts.register(requestIn(event).user, requestIn(event).password),
    evict: ({ context: { server }, event }) => server.online(requestIn(event).user)?.dismiss(),
    sayQuit: emit(({ context: { me } }) => send(messageOf('QUIT', { user: me.name }))),
    signIn: ({ context: { server, me }, event }) => server.rename(me, requestIn(event).user),
    invite: ({ context: { server, me }, event }) => {
      const { source, target, body } = requestIn(event);
      server.invitations.join(target, me);
      server.online(target)?.tell(messageOf('INVT', { source, target, body }));
    },
    respond: ({ context: { server, me }, event }) => {
      const { status, source, target } = requestIn(event);
      const inviter = server.online(source);
      if (!inviter) return;
      server.invitations.leave(target, inviter);
      if (status === 'Refused') return inviter.tell(messageOf('RSP', { status, source, target }));
      const session = server.connect(inviter, me) ?? '';
      const result = messageOf('RSP', {
        status: session ? status : 'Failed',
        session,
        source,
        target,
      });
      for (const user of [inviter, me]) user.tell(result);
    },
    forward: ({ context: { server, me }, event }) => {
      const { type, session, source, target, body } = requestIn(event);
      server.broadcast(session, me, messageOf(type, { session, source, target, body }));
    },
    closeSession: ({ context: { server }, event }) => server.rooms.close(requestIn(event).session),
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
          { target: 'signedIn', actions: ['evict', 'signIn', reply('Successful')] },
        ],
        INVT: tooEarly,
        RSP: tooEarly,
        TXT: tooEarly,
        CLOSE: tooEarly,
        QUIT: 'quit',
      },
    },
    signedIn: {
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
        dismissed: 'evicted',
      },
    },
    turnedAway: { type: 'final' },
    evicted: { type: 'final', entry: 'sayQuit' },
    quit: { type: 'final' },
  },
});
