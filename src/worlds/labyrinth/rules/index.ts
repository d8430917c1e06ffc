import type { Point } from '../../scene.js';
import type { Action, News } from '../codec.js';
import { playerAt, playerWith, sees, topTile, type Board, type Player } from './board.js';
import {
  ARMOUR,
  EXIT,
  FLOOR,
  GEAR,
  GOLD,
  HEALTH,
  keyOf,
  step,
  SWORD,
  tileOf,
  WALL,
} from './maze.js';

export interface Tell {
  readonly to: number;
  readonly reply: News;
}

export interface Result {
  readonly board: Board;
  /** In the order of sending: the response comes first. */
  readonly news: readonly Tell[];
  /** In action points. */
  readonly cost: number;
}

const WHOLE_TURN = Infinity;

const tell = ({ id }: Player, ...replies: News[]): Tell[] =>
  replies.map((reply) => ({ to: id, reply }));

/** CHANGE, for all but `actor` who can see one of the cells. */
function changeAt(board: Board, actor: Player, ...cells: Point[]): Tell[] {
  return board.players
    .filter((other) => other.id !== actor.id && cells.some((cell) => sees(board, other, cell)))
    .map(({ id }) => ({ to: id, reply: { type: 'change' } }));
}

function updated(board: Board, player: Player): Board {
  return { ...board, players: board.players.map((old) => (old.id === player.id ? player : old)) };
}

function refused(board: Board, player: Player, text: string, cost = 0): Result {
  return { board, news: tell(player, { type: 'fail', text }), cost };
}

export function actionPointsOf({ settings }: Board, { gear }: Player): number {
  return Math.max(1, settings.actionPoints - gear.length);
}

export function hasWon(board: Board, id: number): boolean {
  const player = playerWith(board, id);
  return !!player && player.gold >= board.maze.goal && tileOf(board.rows, player.at) === EXIT;
}

/** Whether a game that so many have joined would wait for more before its first turn. */
export function waitsWith({ settings }: Board, joined: number): boolean {
  return settings.lobby > 0 && joined < settings.players;
}

export function join(board: Board, id: number, at: Point): Result {
  const player = { id, at, hitPoints: board.settings.hitPoints, gold: 0, gear: [] };
  // A client may not LOOK before its first STARTTURN or CHANGE, so one that must wait gets a CHANGE.
  const mustWait = board.players.length > 0 || waitsWith(board, 1);
  const welcome = mustWait ? tell(player, { type: 'change' }) : [];
  const news = [...welcome, ...changeAt(board, player, at)];
  return { board: { ...board, players: [...board.players, player] }, news, cost: 0 };
}

/** A player who dies or disconnects drops all gold. */
export function leave(board: Board, player: Player): Result {
  const { id, at, gold } = player;
  const piles = new Map(board.piles);
  if (gold > 0) piles.set(keyOf(at), gold + (piles.get(keyOf(at)) ?? 0));
  const players = board.players.filter((other) => other.id !== id);
  return { board: { ...board, piles, players }, news: changeAt(board, player, at), cost: 0 };
}

/** `hits` says whether an attack would land. */
export function perform(board: Board, player: Player, action: Action, hits: boolean): Result {
  if (action.type === 'endTurn') return { board, news: [], cost: WHOLE_TURN };
  if (action.type === 'pickUp') return pickUp(board, player);
  const cell = step(player.at, action.direction);
  return action.type === 'move' ? move(board, player, cell) : attack(board, player, cell, hits);
}

function move(board: Board, player: Player, to: Point): Result {
  if (tileOf(board.rows, to) === WALL) return refused(board, player, 'Wall');
  if (playerAt(board, to)) return refused(board, player, 'Another player is there');
  const news = [...tell(player, { type: 'succeed' }), ...changeAt(board, player, player.at, to)];
  return { board: updated(board, { ...player, at: to }), news, cost: 1 };
}

function pickUp(board: Board, player: Player): Result {
  const { at, gear } = player;
  const item = topTile(board, at);
  const taken = (rest: Partial<Board>, gain: Partial<Player>, ...replies: News[]): Result => ({
    board: updated({ ...board, ...rest }, { ...player, ...gain }),
    news: [...tell(player, { type: 'succeed' }, ...replies), ...changeAt(board, player, at)],
    cost: item === HEALTH ? WHOLE_TURN : 1,
  });
  if (item === GOLD) {
    const piles = new Map(board.piles);
    const by = piles.get(keyOf(at)) ?? 0;
    piles.delete(keyOf(at));
    return taken({ piles }, { gold: player.gold + by }, { type: 'treasureMod', by });
  }
  const rows = board.rows.map((row, y) =>
    y === at.y ? row.slice(0, at.x) + FLOOR + row.slice(at.x + 1) : row,
  );
  if (item === HEALTH) {
    return taken({ rows }, { hitPoints: player.hitPoints + 1 }, { type: 'hitMod', by: 1 });
  }
  if (!GEAR.has(item)) return refused(board, player, 'Nothing to pick up');
  if (gear.includes(item)) return refused(board, player, 'You have one already');
  return taken({ rows }, { gear: [...gear, item] });
}

function attack(board: Board, player: Player, cell: Point, hits: boolean): Result {
  const target = playerAt(board, cell);
  if (!target) return refused(board, player, 'Nobody is there', WHOLE_TURN);
  if (!hits) return refused(board, player, 'Missed', WHOLE_TURN);
  const damage = 1 + Number(player.gear.includes(SWORD)) - Number(target.gear.includes(ARMOUR));
  if (damage === 0) return refused(board, player, 'Their armour held', WHOLE_TURN);
  const blow = [
    ...tell(player, { type: 'succeed' }),
    ...tell(target, { type: 'hitMod', by: -damage }),
  ];
  if (target.hitPoints > damage) {
    const hurt = updated(board, { ...target, hitPoints: target.hitPoints - damage });
    return { board: hurt, news: [...blow, ...changeAt(board, player, cell)], cost: WHOLE_TURN };
  }
  const dropped: News[] = target.gold > 0 ? [{ type: 'treasureMod', by: -target.gold }] : [];
  const gone = leave(board, target);
  const news = [...blow, ...tell(target, ...dropped, { type: 'lose' }), ...gone.news];
  return { board: gone.board, news, cost: WHOLE_TURN };
}
