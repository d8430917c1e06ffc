import { assign, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import {
  isAction,
  MAX_NAME_LENGTH,
  type Action,
  type Command,
  type Reply,
} from '../codec/messages.js';

/** What a client may send from the end of one of its turns to the end of the next. */
export const MAX_COMMANDS_A_ROUND = 5000;
export const MAX_SHOUTS_A_ROUND = 100;
export const MAX_SILENT_TURNS = 3;
/** How long a player whose game is over may stay to shout. */
export const LINGER_MS = 60_000;
/** A command that comes this soon after WIN or LOSE may have crossed it on the way. */
const CROSSING_MS = 5000;

/** A player's way into the game. */
export interface Place {
  readonly goal: number;
  readonly name: string;
  readonly look: () => readonly Reply[];
  readonly act: (action: Action) => void;
  readonly shout: (name: string, text: string) => void;
}

interface Context extends Place {
  readonly hasSpoken: boolean;
  /** In this round. */
  readonly commands: number;
  readonly shouts: number;
  readonly silentTurns: number;
}

type News = Exclude<
  Reply,
  { type: 'helloReply' | 'lookReply' | 'renderHint' | 'goal' | 'unknown' }
>;
type Heard = Command | News | LinkEvent;

const send = (message: Reply) => ({ type: 'send', message }) as const;

const labyrinth = setup({
  types: {
    input: {} as Place,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Reply>,
  },
  delays: { linger: LINGER_MS, crossing: CROSSING_MS },
  guards: {
    firstCommand: ({ context }) => !context.hasSpoken,
    floods: ({ context }) => context.commands >= MAX_COMMANDS_A_ROUND,
    shoutsTooMuch: ({ context }) => context.shouts >= MAX_SHOUTS_A_ROUND,
    silentTooLong: ({ context }) =>
      context.commands === 0 && context.silentTurns + 1 >= MAX_SILENT_TURNS,
  },
  actions: {
    say: emit((_, message: Reply) => send(message)),
    blame: emit((_, rule: string) => ({ type: 'blame' as const, rule })),
    refuse: enqueueActions(({ enqueue }, rule: string) => {
      enqueue.emit(send({ type: 'fail', text: rule }));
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
      if (event.type !== 'hello') return;
      const name = Array.from(event.name).slice(0, MAX_NAME_LENGTH).join('');
      enqueue.assign({ name });
      enqueue.emit(send({ type: 'helloReply', name }));
    }),
    show: enqueueActions(({ context, enqueue }) => {
      for (const reply of context.look()) enqueue.emit(send(reply));
    }),
    act: ({ context, event }) => isAction(event) && context.act(event),
    shout: ({ context, event }) =>
      event.type === 'shout' && context.shout(context.name, event.text),
  },
});

const blame = (rule: string) => ({ type: 'blame', params: rule }) as const;
const refuse = <P>(params: P) => ({ type: 'refuse', params }) as const;
const drop = (rule: string) => ({ target: '#session.closed', actions: blame(rule) }) as const;
const flood = {
  guard: 'floods',
  ...drop(`a client sends at most ${MAX_COMMANDS_A_ROUND} commands a round`),
} as const;
const obey = <const A>(...actions: A[]) => [flood, { actions: ['count', ...actions] }] as const;
const forActions = <const T>(handler: T) =>
  ({ move: handler, attack: handler, pickUp: handler, endTurn: handler }) as const;
const forAllButShout = <const T>(handler: T) =>
  ({ ...forActions(handler), hello: handler, look: handler, invalid: handler }) as const;
/** Passes the game's news on to the client. */
const relay = { type: 'say', params: ({ event }: { event: News }) => event } as const;
const pass = { actions: relay } as const;

/** The server's side of one player's connection. */
export const session = labyrinth.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, hasSpoken: false, commands: 0, shouts: 0, silentTurns: 0 }),
  entry: { type: 'say', params: ({ context }) => ({ type: 'goal', gold: context.goal }) },
  initial: 'playing',
  on: {
    message: pass,
    shout: [
      {
        guard: 'shoutsTooMuch',
        ...drop(`a client shouts at most ${MAX_SHOUTS_A_ROUND} times a round`),
      },
      ...obey('shout'),
    ],
  },
  states: {
    playing: {
      initial: 'waiting',
      on: {
        hello: [
          { guard: 'firstCommand', actions: ['count', 'greet'] },
          ...obey(refuse('HELLO comes once, before any other command')),
        ],
        look: obey('show'),
        invalid: obey(refuse(({ event }: { event: { rule: string } }) => event.rule)),
        change: pass,
        from: pass,
        hitMod: pass,
        treasureMod: pass,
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
            succeed: pass,
            fail: pass,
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
        lingering: { on: forAllButShout(obey(blame('only SHOUT may follow WIN or LOSE'))) },
      },
    },
    closed: { type: 'final' },
  },
});

/** Turns away a client for whom there is no room. */
export const refusal = setup({
  types: { events: {} as Command | LinkEvent, emitted: {} as Outgoing<Reply> },
}).createMachine({
  id: 'refusal',
  initial: 'full',
  states: {
    full: {
      type: 'final',
      entry: [
        emit(send({ type: 'message', text: 'The labyrinth is full. Try again later.' })),
        emit(send({ type: 'lose' })),
      ],
    },
  },
});
