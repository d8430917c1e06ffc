import { emit, enqueueActions, setup } from 'xstate';
import type { Random } from '../../../actors/random.js';
import type { Point } from '../../scene.js';
import type { Action } from '../codec/messages.js';
import type { Board, PlayerRecord } from '../rules/board.js';
import {
  actionPointsOf,
  hasWon,
  join,
  leave,
  perform,
  type Effect,
  type News,
} from '../rules/index.js';

interface Input {
  readonly board: Board;
  readonly dice: Random;
}

interface Context extends Input {
  /** The id of the player who has the turn, or who had it last. */
  readonly holder: number;
  readonly actionPoints: number;
}

export type GameEvent =
  | { type: 'join'; id: number; at: Point }
  | { type: 'leave'; id: number }
  | { type: 'act'; id: number; action: Action };

type Tell = { type: 'tell' } & News;

function holderOf({ board, holder }: Context): PlayerRecord | undefined {
  return board.players.find(({ id }) => id === holder);
}

function effectOf({ board, dice }: Context, event: GameEvent): Effect | undefined {
  if (event.type === 'join') return join(board, event.id, event.at);
  const player = board.players.find(({ id }) => id === event.id);
  if (!player) return undefined;
  if (event.type === 'leave') return leave(board, player);
  const hits = event.action.type === 'attack' && dice.chance(board.settings.hitChance);
  return perform(board, player, event.action, hits);
}

const nextTurn = { target: 'turn', reenter: true } as const;

/** The turns of one game. */
export const game = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as GameEvent,
    emitted: {} as Tell,
  },
  delays: { turnLimit: ({ context }) => context.board.settings.turnLimit },
  guards: {
    nobodyLeft: ({ context }) => context.board.players.length === 0,
    holderLeft: ({ context }) => !holderOf(context),
    holderWon: ({ context }) => {
      const holder = holderOf(context);
      return holder !== undefined && hasWon(context.board, holder);
    },
    pointsSpent: ({ context }) => context.actionPoints <= 0,
  },
  actions: {
    apply: enqueueActions(({ context, event, enqueue }) => {
      const effect = effectOf(context, event);
      if (!effect) return;
      enqueue.assign({ board: effect.board, actionPoints: context.actionPoints - effect.cost });
      for (const news of effect.news) enqueue.emit({ type: 'tell', ...news });
    }),
    startTurn: enqueueActions(({ context: { board, holder }, enqueue }) => {
      const next = board.players.find(({ id }) => id > holder) ?? board.players[0];
      if (!next) return;
      enqueue.assign({ holder: next.id, actionPoints: actionPointsOf(board, next) });
      enqueue.emit({ type: 'tell', to: next.id, reply: { type: 'startTurn' } });
    }),
    endTurn: emit(({ context }): Tell => ({
      type: 'tell',
      to: context.holder,
      reply: { type: 'endOfTurn' },
    })),
    declareWinner: enqueueActions(({ context: { board, holder }, enqueue }) => {
      for (const { id } of board.players) {
        enqueue.emit({ type: 'tell', to: id, reply: { type: id === holder ? 'win' : 'lose' } });
      }
    }),
  },
}).createMachine({
  id: 'game',
  context: ({ input }) => ({ ...input, holder: 0, actionPoints: 0 }),
  initial: 'awaitingPlayers',
  states: {
    awaitingPlayers: { on: { join: { target: 'turn', actions: 'apply' } } },
    turn: {
      entry: 'startTurn',
      after: { turnLimit: { ...nextTurn, actions: 'endTurn' } },
      on: { act: { actions: 'apply' }, join: { actions: 'apply' }, leave: { actions: 'apply' } },
      always: [
        { guard: 'nobodyLeft', target: 'deserted' },
        { guard: 'holderLeft', ...nextTurn },
        { guard: 'holderWon', target: 'won' },
        { guard: 'pointsSpent', ...nextTurn, actions: 'endTurn' },
      ],
    },
    won: { type: 'final', entry: 'declareWinner' },
    deserted: { type: 'final' },
  },
});
