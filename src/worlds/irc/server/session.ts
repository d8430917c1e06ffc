import { assign, emit, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import {
  asLine,
  isLine,
  isNumeric,
  line,
  MAX_FRAME_BYTES,
  type IrcLine,
  type Junk,
} from '../codec/index.js';
import { MAX_WAITING_LINES, REGISTRATION_MS } from '../rules/index.js';
import type { Flooded } from './flood.js';
import {
  linkRefusal,
  nickRefusal,
  probeHolder,
  usernameOf,
  userRefusal,
  type Credentials,
} from './registration.js';
import { pong, type Reply, type ServerState } from './state.js';

interface Input {
  readonly state: ServerState;
  readonly host: string;
  readonly dialled: boolean;
}

type Context = Input & Credentials;

/** What a session asks of the state that all sessions share. */
export type Request =
  | { type: 'greet' }
  | { type: 'welcome'; credentials: Credentials }
  | { type: 'negotiate' | 'link' | 'execute'; line: IrcLine }
  | { type: 'reply'; reply: Reply | undefined }
  | { type: 'refuseLink' | 'drop'; text: string };

const LOSSES = {
  peer: 'Connection closed',
  reset: 'Connection lost',
  self: `No line end in ${MAX_FRAME_BYTES} bytes`,
};

const isComplete = ({ nick, username }: Context): boolean => Boolean(nick && username);
const refusalOfNick = ({ state, nick }: Context) => nickRefusal(state, nick);
const refusalOfUser = (context: Context) => userRefusal(context.state, context.host, context);

const irc = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as IrcLine | Junk | Flooded | LinkEvent | Silence | { type: 'dropped' },
    emitted: {} as Effect<IrcLine> | Request,
  },
  delays: { registration: REGISTRATION_MS, ping: ({ context }) => context.state.settings.ping },
  guards: {
    dialled: ({ context }) => context.dialled,
    tooFewParams: ({ event }, count: number) => asLine(event).params.length < count,
    badNick: ({ context, event }) => !!nickRefusal(context.state, asLine(event).params[0]),
    opensNegotiation: ({ event }) => /^(LS|REQ)$/i.test(asLine(event).params[0] ?? ''),
    endsNegotiation: ({ event }) => /^END$/i.test(asLine(event).params[0] ?? ''),
    unwelcome: ({ context }) => isComplete(context) && !!refusalOfUser(context),
    nickTakenMeanwhile: ({ context }) => isComplete(context) && !!refusalOfNick(context),
    complete: ({ context }) => isComplete(context),
    mayLink: ({ context, event }) => !linkRefusal(context.state, context.password, asLine(event)),
    needsAnswer: ({ event }) =>
      isLine(event) && !isNumeric(event) && !['NOTICE', 'PONG', 'ERROR'].includes(event.type),
    isLine: ({ event }) => isLine(event),
  },
  actions: {
    keepPassword: assign({ password: ({ event }) => asLine(event).params[0] }),
    keepNick: assign({ nick: ({ event }) => asLine(event).params[0] ?? '' }),
    keepUser: assign(({ event }) => {
      const [username = '', , , realname = ''] = asLine(event).params;
      return { username: usernameOf(username), realname };
    }),
    needMoreParams: emit(({ event }) => reply(['NEEDMOREPARAMS', event.type])),
    probeHolder: ({ context, event }) => probeHolder(context.state, asLine(event).params[0]),
    refuseNick: emit(({ context, event }) =>
      reply(nickRefusal(context.state, asLine(event).params[0])),
    ),
    refuseLink: emit(({ context: { state, password }, event }) => ({
      type: 'refuseLink' as const,
      text: linkRefusal(state, password, asLine(event)) ?? '',
    })),
    reportError: ({ context: { state, host }, event }) =>
      state.report(`ERROR from ${host} -- ${asLine(event).params.join(' ')}`),
    ping: send(({ context }) => line('PING', context.state.me.name)),
    negotiate: emit(({ event }) => ({ type: 'negotiate' as const, line: asLine(event) })),
    link: emit(({ event }) => ({ type: 'link' as const, line: asLine(event) })),
    execute: emit(({ event }) => ({ type: 'execute' as const, line: asLine(event) })),
    drop: emit((_, text: string) => ({ type: 'drop' as const, text })),
  },
});

const reply = (reply: Reply | undefined): Request => ({ type: 'reply', reply });
const drop = (reason: string) => ({ type: 'drop', params: reason }) as const;
const closing = '#session.closing';
const dropFor = (rule: string, reason: string) =>
  ({ target: closing, actions: [blame(rule), drop(reason)] }) as const;
const needs = (count: number) =>
  ({
    guard: { type: 'tooFewParams', params: count },
    actions: ['needMoreParams', blame('a command has all its parameters')],
  }) as const;
const SERVER = [
  needs(3),
  { guard: 'mayLink', target: '#session.linked', actions: 'link' },
  { target: closing, actions: 'refuseLink' },
] as const;
const registration = dropFor('a connection registers within a minute', 'Registration timeout');
const blameJunk = blame(({ event }: { event: Junk }) => event.rule);

/** For users and servers alike, any line shows that the peer lives, and silence gets one PING. */
const { states: LIVENESS } = irc.createStateConfig({
  states: {
    listening: {
      on: { silence: 'pinged', '*': { guard: 'isLine', actions: 'execute' } },
    },
    pinged: {
      entry: 'ping',
      after: { ping: dropFor('a PING is answered', 'Ping timeout') },
      on: { '*': { guard: 'isLine', target: 'listening', actions: 'execute' } },
    },
  },
});

/** One connection of a server, which turns out to be a user or another server. */
export const session = irc.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, nick: '', username: '', realname: '' }),
  on: {
    flooded: dropFor(`at most ${MAX_WAITING_LINES} lines wait for flood control`, 'Excess flood'),
    disconnected: {
      target: closing,
      actions: { type: 'drop', params: ({ event }) => LOSSES[event.by] },
    },
    dropped: '.closed',
  },
  initial: 'opened',
  states: {
    opened: { always: [{ guard: 'dialled', target: 'linking' }, 'registering'] },
    registering: {
      after: { registration },
      on: {
        PASS: [needs(1), { actions: 'keepPassword' }],
        NICK: [
          { guard: 'badNick', actions: ['probeHolder', 'refuseNick'] },
          { actions: 'keepNick' },
        ],
        USER: [needs(4), { actions: 'keepUser' }],
        SERVER,
        CAP: [
          { guard: 'opensNegotiation', target: '.negotiating', actions: 'negotiate' },
          { guard: 'endsNegotiation', target: '.identifying' },
          { actions: 'negotiate' },
        ],
        PING: { actions: send(({ context, event }) => pong(context.state, event.params[0] ?? '')) },
        QUIT: { target: closing, actions: drop('Quit') },
        junk: { actions: blameJunk },
        '*': {
          guard: 'needsAnswer',
          actions: [emit(reply(['NOTREGISTERED'])), blame('NICK and USER come first')],
        },
      },
      initial: 'identifying',
      states: {
        identifying: {
          always: [
            {
              guard: 'unwelcome',
              target: closing,
              actions: [
                emit(({ context }) => reply(refusalOfUser(context))),
                drop('Access denied'),
              ],
            },
            {
              guard: 'nickTakenMeanwhile',
              actions: [emit(({ context }) => reply(refusalOfNick(context))), assign({ nick: '' })],
            },
            { guard: 'complete', target: '#session.registered' },
          ],
        },
        negotiating: {},
      },
    },
    registered: {
      entry: emit(({ context }) => ({ type: 'welcome', credentials: context })),
      on: {
        junk: {
          actions: [
            blameJunk,
            emit(({ event: { word } }) => reply(word ? ['UNKNOWNCOMMAND', word] : undefined)),
          ],
        },
      },
      initial: 'listening',
      states: LIVENESS,
    },
    linking: {
      entry: emit({ type: 'greet' }),
      after: { registration },
      on: {
        PASS: { actions: 'keepPassword' },
        SERVER,
        ERROR: { target: closing, actions: ['reportError', drop('Refused')] },
      },
    },
    linked: { on: { junk: { actions: blameJunk } }, initial: 'listening', states: LIVENESS },
    closing: {},
    closed: { type: 'final' },
  },
});
