import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import { isLine, line, paramsOf, type IrcLine, type Junk } from '../../../worlds/irc/codec/line.js';
import { REGISTRATION_MS } from '../../../worlds/irc/rules/index.js';

/** How long a client waits for the server to close after its QUIT. */
export const FAREWELL_MS = 2000;
const MAX_NICK_ATTEMPTS = 20;

export interface Identity {
  readonly password?: string;
  readonly username: string;
  readonly realname: string;
  /** The nickname to ask for, counting attempts from 0. */
  readonly nickFor: (attempt: number) => string;
}

interface Input extends Identity {
  readonly pingMs: number;
  /** Gets every line but PING. */
  readonly hear: (line: IrcLine) => void;
}

type Heard = IrcLine | Junk | LinkEvent | { type: 'say' | 'quit'; line: IrcLine };

const send = (message: IrcLine): Outgoing<IrcLine> => ({ type: 'send', message });
const NICK_REFUSED = [
  { guard: 'mayTryAgain', actions: ['hear', 'countAttempt', 'askNick'] },
  { target: 'closed', actions: 'hear' },
] as const;

/** A client's side of one connection to a server. */
export const client = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly attempt: number },
    events: {} as Heard,
    emitted: {} as Outgoing<IrcLine>,
  },
  delays: {
    registration: REGISTRATION_MS,
    // Longer than the server's, which therefore does the pinging on a sound connection.
    silence: ({ context }) => 2 * context.pingMs,
    ping: ({ context }) => context.pingMs,
    farewell: FAREWELL_MS,
  },
  guards: {
    isLine: ({ event }) => isLine(event),
    mayTryAgain: ({ context }) => context.attempt < MAX_NICK_ATTEMPTS,
  },
  actions: {
    register: enqueueActions(({ context: { password, nickFor, username, realname }, enqueue }) => {
      if (password) enqueue.emit(send(line('PASS', password)));
      enqueue.emit(send(line('NICK', nickFor(0))));
      enqueue.emit(send(line('USER', username, '0', '*', realname)));
    }),
    countAttempt: assign({ attempt: ({ context }) => context.attempt + 1 }),
    askNick: emit(({ context }) => send(line('NICK', context.nickFor(context.attempt)))),
    ping: emit(send(line('PING', 'botworlds'))),
    pong: emit(({ event }) => send(line('PONG', paramsOf(event)[0] ?? ''))),
    say: emit(({ event }) => send('line' in event ? event.line : line('QUIT'))),
    hear: ({ context, event }) => {
      if (isLine(event)) context.hear(event);
    },
  },
}).createMachine({
  id: 'client',
  context: ({ input }) => ({ ...input, attempt: 0 }),
  on: {
    PING: { actions: 'pong' },
    quit: { target: '.quitting', actions: 'say' },
    disconnected: '.closed',
    '*': { guard: 'isLine', actions: 'hear' },
  },
  initial: 'registering',
  states: {
    registering: {
      entry: 'register',
      after: { registration: 'closed' },
      on: {
        '001': { target: 'online', actions: 'hear' },
        '432': NICK_REFUSED,
        '433': NICK_REFUSED,
        '436': NICK_REFUSED,
        '437': NICK_REFUSED,
      },
    },
    online: {
      on: {
        say: { actions: 'say' },
        PING: { target: '.listening', actions: 'pong' },
        '*': { guard: 'isLine', target: '.listening', actions: 'hear' },
      },
      initial: 'listening',
      states: {
        listening: { after: { silence: { target: 'pinged', actions: 'ping' } } },
        pinged: { after: { ping: '#client.closed' } },
      },
    },
    quitting: { after: { farewell: 'closed' }, on: { quit: {}, PING: {} } },
    closed: { type: 'final' },
  },
});
