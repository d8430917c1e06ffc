import { assign, emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import {
  isLine,
  isNumeric,
  line,
  lineFrom,
  MAX_FRAME_BYTES,
  paramsOf,
  type IrcLine,
  type Junk,
} from '../codec/line.js';
import { MAX_WAITING_LINES, REGISTRATION_MS } from '../rules/index.js';
import { handle } from './commands/index.js';
import { drop } from './departures.js';
import type { Flooded } from './flood.js';
import { numeric, type Reply } from './numerics.js';
import type { Peer } from './records.js';
import {
  greet,
  link,
  linkRefusal,
  negotiate,
  nickRefusal,
  usernameOf,
  userRefusal,
  welcome,
  type Credentials,
} from './registration.js';
import { relay } from './relay.js';
import type { ServerState } from './state.js';

interface Input {
  readonly state: ServerState;
  readonly peer: Peer;
}

type Context = Input & Credentials;
type Heard = IrcLine | Junk | Flooded | LinkEvent | { type: 'dismissed' };

function refuse({ state, peer }: Context, reply: Reply | undefined): void {
  if (reply) peer.send(numeric(state.me.name, peer.user?.nick ?? '*', reply));
}

const isComplete = ({ nick, username }: Credentials): boolean => Boolean(nick && username);

const LOSSES = {
  peer: 'Connection closed',
  reset: 'Connection lost',
  self: `No line end in ${MAX_FRAME_BYTES} bytes`,
};

const irc = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<IrcLine>,
  },
  delays: { registration: REGISTRATION_MS, ping: ({ context }) => context.state.settings.ping },
  guards: {
    dialled: ({ context }) => context.peer.connection.dialled,
    tooFewParams: ({ event }, count: number) => paramsOf(event).length < count,
    badNick: ({ context, event }) => !!nickRefusal(context.state, paramsOf(event)[0]),
    endsNegotiation: ({ event }) => /^END$/i.test(paramsOf(event)[0] ?? ''),
    opensNegotiation: ({ event }) => /^(LS|REQ)$/i.test(paramsOf(event)[0] ?? ''),
    unwelcome: ({ context }) =>
      isComplete(context) && !!userRefusal(context.state, context.peer, context),
    nickTakenMeanwhile: ({ context }) =>
      isComplete(context) && !!nickRefusal(context.state, context.nick),
    complete: ({ context }) => isComplete(context),
    mayLink: ({ context, event }) => !linkRefusal(context.state, context.password, paramsOf(event)),
    needsAnswer: ({ event }) =>
      isLine(event) && !isNumeric(event) && !['NOTICE', 'PONG', 'ERROR'].includes(event.type),
    isLine: ({ event }) => isLine(event),
  },
  actions: {
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    keepPassword: assign({ password: ({ event }) => paramsOf(event)[0] }),
    keepNick: assign({ nick: ({ event }) => paramsOf(event)[0] }),
    forgetNick: assign({ nick: undefined }),
    keepUser: assign(({ event }) => {
      const [username = '', , , realname] = paramsOf(event);
      return { username: usernameOf(username), realname };
    }),
    needMoreParams: ({ context, event }) => refuse(context, ['NEEDMOREPARAMS', event.type]),
    notRegistered: ({ context }) => refuse(context, ['NOTREGISTERED']),
    refuseNick: ({ context, event }) =>
      refuse(context, nickRefusal(context.state, paramsOf(event)[0])),
    refuseTakenNick: ({ context }) => refuse(context, nickRefusal(context.state, context.nick)),
    refuseUser: ({ context }) => refuse(context, userRefusal(context.state, context.peer, context)),
    refuseLink: ({ context: { state, peer, password }, event }) => {
      const refusal = linkRefusal(state, password, paramsOf(event)) ?? '';
      state.report(`Refused a link with ${peer.host}: ${refusal}`);
      drop(state, peer, refusal);
    },
    refuseJunk: ({ context, event }) => {
      if (!('rule' in event)) return;
      context.state.blame(context.peer, event.rule);
      if (event.word && context.peer.user) refuse(context, ['UNKNOWNCOMMAND', event.word]);
    },
    reportError: ({ context: { state, peer }, event }) =>
      state.report(`ERROR from ${peer.host} -- ${paramsOf(event).join(' ')}`),
    negotiate: ({ context, event }) => negotiate(context.state, context.peer, paramsOf(event)),
    greet: ({ context }) => greet(context.state, context.peer),
    welcome: ({ context }) => welcome(context.state, context.peer, context),
    link: ({ context, event }) => link(context.state, context.peer, paramsOf(event)),
    ping: ({ context: { state, peer } }) => peer.send(line('PING', state.me.name)),
    pong: ({
      context: {
        state: { me },
        peer,
      },
      event,
    }) => peer.send(lineFrom(me.name, 'PONG', me.name, paramsOf(event)[0] ?? '')),
    handle: ({ context: { state, peer }, event }) => {
      if (peer.user && isLine(event)) handle(state, peer.user, event);
    },
    relay: ({ context: { state, peer }, event }) => {
      if (peer.server && isLine(event)) relay(state, peer, peer.server, event);
    },
    drop: ({ context }, reason: string) => drop(context.state, context.peer, reason),
    lose: ({ context, event }) => {
      if ('by' in event) drop(context.state, context.peer, LOSSES[event.by]);
    },
  },
});

const blame = (rule: string) => ({ type: 'blame', params: rule }) as const;
const dropped = (reason: string) => ({ type: 'drop', params: reason }) as const;
const closed = '#session.closed';
const needs = (count: number) =>
  ({
    guard: { type: 'tooFewParams', params: count },
    actions: ['needMoreParams', blame('a command has all its parameters')],
  }) as const;
const SERVER = [
  needs(3),
  { guard: 'mayLink', target: '#session.server', actions: 'link' },
  { target: closed, actions: 'refuseLink' },
] as const;
const registrationTimeout = {
  registration: {
    target: closed,
    actions: [blame('a connection registers within a minute'), dropped('Registration timeout')],
  },
} as const;

/** A registered connection: any line shows that it lives, and silence is met with one PING. */
const alive = (onLine: 'handle' | 'relay') =>
  irc.createStateConfig({
    initial: 'listening',
    on: {
      junk: { actions: 'refuseJunk' },
      '*': { guard: 'isLine', target: '.listening', actions: onLine },
    },
    states: {
      listening: { after: { ping: { target: 'pinged', actions: 'ping' } } },
      pinged: {
        after: {
          ping: { target: closed, actions: [blame('a PING is answered'), dropped('Ping timeout')] },
        },
      },
    },
  });

/** One connection of a server, which turns out to be a user or another server. */
export const session = irc.createMachine({
  id: 'session',
  context: ({ input }) => input,
  on: {
    dismissed: '.closed',
    disconnected: { target: '.closed', actions: 'lose' },
    flooded: {
      target: '.closed',
      actions: [
        blame(`at most ${MAX_WAITING_LINES} lines wait for flood control`),
        dropped('Excess flood'),
      ],
    },
  },
  initial: 'opened',
  states: {
    opened: { always: [{ guard: 'dialled', target: 'calling', actions: 'greet' }, 'registering'] },
    calling: {
      after: registrationTimeout,
      on: {
        PASS: { actions: 'keepPassword' },
        SERVER,
        ERROR: { target: 'closed', actions: ['reportError', dropped('Refused')] },
      },
    },
    registering: {
      after: registrationTimeout,
      on: {
        PASS: [needs(1), { actions: 'keepPassword' }],
        NICK: [{ guard: 'badNick', actions: 'refuseNick' }, { actions: 'keepNick' }],
        USER: [needs(4), { actions: 'keepUser' }],
        SERVER,
        CAP: [
          { guard: 'opensNegotiation', target: '.negotiating', actions: 'negotiate' },
          { guard: 'endsNegotiation', target: '.identifying' },
          { actions: 'negotiate' },
        ],
        PING: { actions: 'pong' },
        QUIT: { target: 'closed', actions: dropped('Quit') },
        junk: { actions: 'refuseJunk' },
        '*': {
          guard: 'needsAnswer',
          actions: ['notRegistered', blame('NICK and USER come first')],
        },
      },
      initial: 'identifying',
      states: {
        identifying: {
          always: [
            {
              guard: 'unwelcome',
              target: closed,
              actions: ['refuseUser', dropped('Access denied')],
            },
            { guard: 'nickTakenMeanwhile', actions: ['refuseTakenNick', 'forgetNick'] },
            { guard: 'complete', target: '#session.user', actions: 'welcome' },
          ],
        },
        negotiating: {},
      },
    },
    user: alive('handle'),
    server: alive('relay'),
    closed: { type: 'final' },
  },
});
