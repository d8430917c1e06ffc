import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { blame, send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import {
  ACTIONS,
  isCommand,
  MAX_NAME_LENGTH,
  type Command,
  type News,
  type Reply,
} from '../codec.js';
import type { Act } from './game.js';

/** What a client may send from the end of one of its turns to the end of the next. */
const MAX_COMMANDS_A_ROUND = 5000;
const MAX_SHOUTS_A_ROUND = 100;
const MAX_SILENT_TURNS = 3;
/** How long a player whose game is over may stay to shout. */
const LINGER_MS = 60_000;
/** A command that comes this soon after WIN or LOSE may have crossed it on the way. */
const CROSSING_MS = 5000;

interface Input {
  /** Players count from 1. */
  readonly id: number;
  readonly goal: number;
}

/** The input for a client for whom there is no room. */
export const TURNED_AWAY: Input = { id: 0, goal: 0 };

interface Context extends Input {
  readonly hasSpoken: boolean;
  /** In this round. */
  readonly commands: number;
  readonly shouts: number;
  readonly silentTurns: number;
}

/** The game's news that changes a session's state. The rest goes straight to the client. */
export const TURN_NEWS: ReadonlySet<News['type']> = new Set([
  'startTurn',
  'endOfTurn',
  'win',
  'lose',
]);

export type Shout = { type: 'shout'; id: number; text: string };

const sessionSetup = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Command | News | LinkEvent,
    emitted: {} as Effect<Reply> | Act | Shout | { type: 'look' } | { type: 'named'; name: string },
  },
  delays: { linger: LINGER_MS, crossing: CROSSING_MS },
  guards: {
    noRoom: ({ context }) => context.id === TURNED_AWAY.id,
    firstCommand: ({ context }) => !context.hasSpoken,
    inLimit: ({ context }) => context.commands < MAX_COMMANDS_A_ROUND,
    floods: ({ event }) => isCommand(event),
    shoutsTooMuch: ({ context }) => context.shouts >= MAX_SHOUTS_A_ROUND,
    silentTooLong: ({ context }) =>
      context.commands === 0 && context.silentTurns + 1 >= MAX_SILENT_TURNS,
  },
  actions: {
    sayGoal: send(({ context }) => ({ type: 'goal', gold: context.goal })),
    relay: emit((_, message: News) => ({ type: 'send' as const, message })),
    refuse: enqueueActions(({ enqueue }, rule: string) => {
      enqueue.emit({ type: 'send', message: { type: 'fail', text: rule } });
      enqueue.emit({ type: 'blame', rule });
    }),
    count: assign(({ context, event }) => ({
      hasSpoken: true,
      commands: context.commands + 1,
      shouts: context.shouts + Number(event.type === 'shout'),
    })),
    newRound: assign(({ context }) => ({
      commands: 0,
      shouts: 0,
      silentTurns: context.commands === 0 ? context.silentTurns + 1 : 0,
    })),
    greet: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'hello');
      const name = Array.from(event.name).slice(0, MAX_NAME_LENGTH).join('');
      enqueue.emit({ type: 'named', name });
      enqueue.emit({ type: 'send', message: { type: 'helloReply', name } });
    }),
    blameLateness: blame('only SHOUT may follow WIN or LOSE'),
    look: emit({ type: 'look' }),
    act: emit(({ context, event }): Act => {
      assertEvent(event, ACTIONS);
      return { type: 'act', id: context.id, action: event };
    }),
    shout: emit(({ context: { id }, event }): Shout => {
      assertEvent(event, 'shout');
      return { ...event, id };
    }),
  },
});

const refuse = <P>(params: P) => ({ type: 'refuse', params }) as const;
const drop = (rule: string) => ({ target: '#session.closed', actions: blame(rule) }) as const;
const obey = <const A>(...actions: A[]) =>
  ({ guard: 'inLimit', actions: ['count', ...actions] }) as const;
const forActions = <const T>(handler: T) =>
  ({ move: handler, attack: handler, pickUp: handler, endTurn: handler }) as const;
const forAllButShout = <const T>(handler: T) =>
  ({ ...forActions(handler), hello: handler, look: handler, invalid: handler }) as const;
/** Passes the game's news on to the client. */
const relay = { type: 'relay', params: ({ event }: { event: News }) => event } as const;
const pass = { actions: relay };

/** The server's side of one player's connection. */
export const session = sessionSetup.createMachine({
  id: 'session',
  context: ({ input }) => ({
    ...input,
    hasSpoken: false,
    commands: 0,
    shouts: 0,
    silentTurns: 0,
  }),
  initial: 'joining',
  on: {
    message: pass,
    shout: [
      {
        guard: 'shoutsTooMuch',
        ...drop(`a client shouts at most ${MAX_SHOUTS_A_ROUND} times a round`),
      },
      obey('shout'),
    ],
    // Every state takes every command that is within the limit, so one that gets here is over it.
    '*': {
      guard: 'floods',
      ...drop(`a client sends at most ${MAX_COMMANDS_A_ROUND} commands a round`),
    },
  },
  states: {
    joining: { always: [{ guard: 'noRoom', target: 'turnedAway' }, 'playing'] },
    playing: {
      entry: 'sayGoal',
      initial: 'waiting',
      on: {
        hello: [
          { guard: 'firstCommand', actions: ['count', 'greet'] },
          obey(refuse('HELLO comes once, before any other command')),
        ],
        look: obey('look'),
        invalid: obey(refuse(({ event }: { event: { rule: string } }) => event.rule)),
        from: pass,
        win: { target: 'out', ...pass },
        lose: { target: 'out', ...pass },
      },
      states: {
        waiting: {
          on: {
            ...forActions(obey(refuse('a player acts only in its own turn'))),
            startTurn: { target: 'onTurn', ...pass },
          },
        },
        onTurn: {
          on: {
            ...forActions(obey('act')),
            endOfTurn: [
              {
                guard: 'silentTooLong',
                target: '#session.closed',
                actions: [relay, blame(`a client is not silent for ${MAX_SILENT_TURNS} turns`)],
              },
              { target: 'waiting', actions: [relay, 'newRound'] },
            ],
          },
        },
      },
    },
    out: {
      after: { linger: 'closed' },
      initial: 'justTold',
      states: {
        justTold: { after: { crossing: 'lingering' }, on: forAllButShout(obey<never>()) },
        lingering: { on: forAllButShout(obey('blameLateness')) },
      },
    },
    turnedAway: {
      type: 'final',
      entry: [
        send({ type: 'message', text: 'The labyrinth is full. Try again later.' }),
        send({ type: 'lose' }),
      ],
    },
    closed: { type: 'final' },
  },
});
