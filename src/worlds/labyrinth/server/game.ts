import { assign, emit, setup } from 'xstate';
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
  /** What the players are told of the last join, action or departure. */
  readonly news: readonly Tell[];
}

export type Act = { type: 'act'; id: number; action: Action };
export type GameEvent =
  Act | { type: 'join'; id: number; at: Point } | { type: 'leave'; id: number };

type Told = { type: 'told'; news: readonly Tell[] };

const tell = (to: number, reply: News): Told => ({ type: 'told', news: [{ to, reply }] });
const APPLY = ['apply', 'tellNews'] as const;
const NEXT_TURN = { target: 'playingTurn', reenter: true, actions: 'tellTurnEnds' } as const;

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
    emitted: {} as Told,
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
    apply: assign(({ context, event }) => {
      const result = resultOf(context, event);
      if (!result) return { news: [] };
      const { board, cost, news } = result;
      return { board, actionPoints: context.actionPoints - cost, news };
    }),
    passTurn: assign(({ context: { board, holder } }) => {
      const next = board.players.find(({ id }) => id > holder) ?? board.players[0];
      return next ? { holder: next.id, actionPoints: actionPointsOf(board, next) } : {};
    }),
    tellNews: emit(({ context: { news } }): Told => ({ type: 'told', news })),
    tellTurnStarts: emit(({ context }) => tell(context.holder, { type: 'startTurn' })),
    tellTurnEnds: emit(({ context }) => tell(context.holder, { type: 'endOfTurn' })),
    declareWinner: emit(({ context: { board, holder } }): Told => ({
      type: 'told',
      news: board.players.map(({ id }) => ({
        to: id,
        reply: { type: id === holder ? 'win' : 'lose' },
      })),
    })),
  },
}).createMachine({
  id: 'game',
  context: ({ input }) => ({ ...input, holder: 0, actionPoints: 0, news: [] }),
  initial: 'awaitingPlayers',
  states: {
    awaitingPlayers: {
      on: {
        join: [
          { guard: 'hasLobby', target: 'gathering', actions: APPLY },
          { target: 'passingTurn', actions: APPLY },
        ],
      },
    },
    gathering: {
      after: { lobby: 'passingTurn' },
      on: { join: { actions: APPLY }, leave: { actions: APPLY } },
      always: [
        { guard: 'nobodyLeft', target: 'deserted' },
        { guard: 'hasEnough', target: 'passingTurn' },
      ],
    },
    passingTurn: { always: [{ guard: 'nobodyLeft', target: 'deserted' }, 'playingTurn'] },
    playingTurn: {
      entry: ['passTurn', 'tellTurnStarts'],
      after: { turnLimit: NEXT_TURN },
      on: { act: { actions: APPLY }, join: { actions: APPLY }, leave: { actions: APPLY } },
      always: [
        { guard: 'holderLeft', target: 'passingTurn' },
        { guard: 'holderWon', target: 'won' },
        { guard: 'pointsSpent', ...NEXT_TURN },
      ],
    },
    won: { type: 'final', entry: 'declareWinner' },
    deserted: { type: 'final' },
  },
});
