import { emit, enqueueActions, setup } from 'xstate';
import type { Random } from '../../../actors/random.js';
import type { Point } from '../../scene.js';
import type { Action, News } from '../codec.js';
import { playerWith, type Board } from '../rules/board.js';
import {
  actionPointsOf,
  hasWon,
  join,
  leave,
  perform,
  waitsWith,
  type Result,
  type Tell,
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

export type Act = { type: 'act'; id: number; action: Action };
type GameEvent = Act | { type: 'join'; id: number; at: Point } | { type: 'leave'; id: number };

const tell = (to: number, reply: News): Tell => ({ type: 'tell', to, reply });

function resultOf({ board, dice }: Context, event: GameEvent): Result | undefined {
  if (event.type === 'join') return join(board, event.id, event.at);
  const player = playerWith(board, event.id);
  if (!player) return undefined;
  if (event.type === 'leave') return leave(board, player);
  const hits = event.action.type === 'attack' && dice.chance(board.settings.hitChance);
  return perform(board, player, event.action, hits);
}

/** The turns of one game. */
export const game = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as GameEvent,
    emitted: {} as Tell,
  },
  delays: {
    lobby: ({ context }) => context.board.settings.lobby,
    turnLimit: ({ context }) => context.board.settings.turnLimit,
  },
  guards: {
    nobodyLeft: ({ context }) => context.board.players.length === 0,
    hasLobby: ({ context }) => waitsWith(context.board, 1),
    hasEnough: ({ context: { board } }) => !waitsWith(board, board.players.length),
    holderLeft: ({ context }) => !playerWith(context.board, context.holder),
    holderWon: ({ context }) => hasWon(context.board, context.holder),
    pointsSpent: ({ context }) => context.actionPoints <= 0,
  },
  actions: {
    apply: enqueueActions(({ context, event, enqueue }) => {
      const result = resultOf(context, event);
      if (!result) return;
      enqueue.assign({ board: result.board, actionPoints: context.actionPoints - result.cost });
      for (const news of result.news) enqueue.emit(news);
    }),
    startTurn: enqueueActions(({ context: { board, holder }, enqueue }) => {
      const next = board.players.find(({ id }) => id > holder) ?? board.players[0];
      if (!next) return;
      enqueue.assign({ holder: next.id, actionPoints: actionPointsOf(board, next) });
      enqueue.emit(tell(next.id, { type: 'startTurn' }));
    }),
    declareWinner: enqueueActions(({ context: { board, holder }, enqueue }) => {
      for (const { id } of board.players) {
        enqueue.emit(tell(id, { type: id === holder ? 'win' : 'lose' }));
      }
    }),
  },
}).createMachine({
  id: 'game',
  context: ({ input }) => ({ ...input, holder: 0, actionPoints: 0 }),
  initial: 'awaitingPlayers',
  states: {
    awaitingPlayers: {
      on: {
        join: [
          { guard: 'hasLobby', target: 'gathering', actions: 'apply' },
          { target: 'passingTurn', actions: 'apply' },
        ],
      },
    },
    gathering: {
      after: { lobby: 'passingTurn' },
      on: { join: { actions: 'apply' }, leave: { actions: 'apply' } },
      always: [
        { guard: 'nobodyLeft', target: 'deserted' },
        { guard: 'hasEnough', target: 'passingTurn' },
      ],
    },
    passingTurn: { always: [{ guard: 'nobodyLeft', target: 'deserted' }, 'playingTurn'] },
    playingTurn: {
      entry: 'startTurn',
      after: { turnLimit: 'endingTurn' },
      on: { act: { actions: 'apply' }, join: { actions: 'apply' }, leave: { actions: 'apply' } },
      always: [
        { guard: 'holderLeft', target: 'passingTurn' },
        { guard: 'holderWon', target: 'won' },
        { guard: 'pointsSpent', target: 'endingTurn' },
      ],
    },
    endingTurn: {
      entry: emit(({ context }) => tell(context.holder, { type: 'endOfTurn' })),
      always: 'passingTurn',
    },
    won: { type: 'final', entry: 'declareWinner' },
    deserted: { type: 'final' },
  },
});
