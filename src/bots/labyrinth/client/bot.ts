import { emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import type { Action, Command, Reply } from '../../../worlds/labyrinth/codec/messages.js';
import type { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';

export const RESPONSE_MS = 90_000;
export const WAITING_MS = 30 * 60_000;

interface Input {
  readonly name: string;
  readonly knowledge: Knowledge;
  readonly thinkMs: number;
  readonly choose: () => Action;
}

const say = (message: Command) => ({ type: 'say', params: message }) as const;
const after = { response: 'gaveUp' } as const;

/**
 * A bot looks before each action. An ENDTURN that the last action caused then arrives before the
 * view does, so the bot never acts out of turn, however slow the network is.
 */
export const bot = setup({
  types: {
    input: {} as Input,
    context: {} as Input,
    events: {} as Reply | LinkEvent,
    emitted: {} as Outgoing<Command>,
  },
  delays: { think: ({ context }) => context.thinkMs, response: RESPONSE_MS, patience: WAITING_MS },
  guards: { hasTurn: ({ context }) => context.knowledge.hasTurn },
  actions: {
    say: emit((_, message: Command) => ({ type: 'send' as const, message })),
  },
}).createMachine({
  id: 'bot',
  context: ({ input }) => input,
  entry: { type: 'say', params: ({ context }) => ({ type: 'hello', name: context.name }) },
  initial: 'waiting',
  on: { win: '.won', lose: '.lost' },
  states: {
    waiting: { after: { patience: 'gaveUp' }, on: { startTurn: 'thinking' } },
    thinking: { after: { think: 'looking' }, on: { endOfTurn: 'waiting' } },
    looking: {
      entry: say({ type: 'look' }),
      after,
      on: { lookReply: [{ guard: 'hasTurn', target: 'acting' }, { target: 'waiting' }] },
    },
    acting: {
      entry: { type: 'say', params: ({ context }) => context.choose() },
      after,
      on: {
        succeed: [{ guard: 'hasTurn', target: 'thinking' }, { target: 'waiting' }],
        fail: [{ guard: 'hasTurn', target: 'thinking' }, { target: 'waiting' }],
        endOfTurn: 'waiting',
      },
    },
    won: { type: 'final' },
    lost: { type: 'final' },
    gaveUp: { type: 'final' },
  },
});
