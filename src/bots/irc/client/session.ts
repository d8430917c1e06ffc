import { assign, enqueueActions, raise, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { isLine, line, toWire, type IrcLine, type Junk } from '../../../worlds/irc/codec/index.js';
import { REGISTRATION_MS } from '../../../worlds/irc/rules/index.js';
import type { Secret } from '../../../worlds/settings.js';

/** How long a client waits for the server to close after its QUIT. */
export const FAREWELL_MS = 2000;
const MAX_NICK_ATTEMPTS = 20;
/** What the RFC lets every server expect of a nickname. */
const NICK_BYTES = 9;

interface Input {
  readonly password?: Secret;
  readonly nick: string;
  readonly username: string;
  readonly realname: string;
  readonly pingMs: number;
  readonly random: Random;
}

type Context = Input & {
  readonly attempt: number;
  readonly hasAskedTwice: boolean;
  readonly reason: string;
};
export type Order = { type: 'say'; line: IrcLine } | { type: 'quit'; line: IrcLine };

/** The nickname with digits at its end, more of them at each attempt. */
function otherNick({ nick, attempt, random }: Context): string {
  const digits = String(random.int(2, 10 ** Math.min(attempt, 6) - 1));
  return nick.slice(0, NICK_BYTES - digits.length) + digits;
}

const NICK_REFUSED = [
  { guard: 'mayTryAgain', actions: ['countAttempt', 'askAgain'] },
  'closed',
] as const;

/** A server that is asked for a nickname may find that its holder has died. */
const ASK_TWICE = { guard: 'hasAskedOnce', actions: ['noteAskedTwice', 'askForSame'] } as const;

/** A client's side of one connection to a server. Its output is the reason for its end. */
export const session = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as IrcLine | Junk | LinkEvent | Silence | Order,
    emitted: {} as Effect<IrcLine>,
    output: {} as string,
  },
  delays: {
    registration: REGISTRATION_MS,
    ping: ({ context }) => context.pingMs,
    farewell: FAREWELL_MS,
  },
  guards: {
    isLine: ({ event }) => isLine(event),
    hasAskedOnce: ({ context }) => context.attempt === 0 && !context.hasAskedTwice,
    mayTryAgain: ({ context }) => context.attempt < MAX_NICK_ATTEMPTS,
  },
  actions: {
    register: enqueueActions(({ context: { password, nick, username, realname }, enqueue }) => {
      if (password) enqueue(send(line('PASS', toWire(password.reveal()))));
      enqueue(send(line('NICK', nick)));
      enqueue(send(line('USER', username, '0', '*', realname)));
    }),
    countAttempt: assign({ attempt: ({ context }) => context.attempt + 1 }),
    noteAskedTwice: assign({ hasAskedTwice: true }),
    askForSame: send(({ context }) => line('NICK', context.nick)),
    askAgain: send(({ context }) => line('NICK', otherNick(context))),
    handleAgain: raise(({ event }) => event),
  },
}).createMachine({
  id: 'client',
  context: ({ input }) => ({
    ...input,
    attempt: 0,
    hasAskedTwice: false,
    reason: 'the connection ended',
  }),
  output: ({ context }) => context.reason,
  on: {
    PING: { actions: send(({ event }) => line('PONG', event.params[0] ?? '')) },
    ERROR: {
      actions: assign(({ context, event }) => ({ reason: event.params[0] ?? context.reason })),
    },
    quit: { target: '.quitting', actions: send(({ event }) => event.line) },
    disconnected: '.closed',
  },
  initial: 'registering',
  states: {
    registering: {
      entry: 'register',
      after: { registration: 'closed' },
      on: {
        '001': 'registered',
        '432': NICK_REFUSED,
        '433': [ASK_TWICE, ...NICK_REFUSED],
        '436': NICK_REFUSED,
        '437': NICK_REFUSED,
      },
    },
    registered: {
      on: { say: { actions: send(({ event }) => event.line) } },
      initial: 'listening',
      states: {
        listening: { on: { silence: 'pinged' } },
        pinged: {
          entry: send(line('PING', 'botworlds')),
          after: { ping: '#client.closed' },
          on: { '*': { guard: 'isLine', target: 'listening', actions: 'handleAgain' } },
        },
      },
    },
    quitting: { after: { farewell: 'closed' }, on: { quit: {}, PING: {} } },
    closed: { type: 'final' },
  },
});
