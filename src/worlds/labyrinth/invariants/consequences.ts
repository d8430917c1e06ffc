import { same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Action, Command, Reply } from '../codec.js';
import { beside, isGear, type PlayerModel } from './model.js';

// The game's rules once more, as what the server owes. None of this shares code with `rules`.

export interface DueReply {
  readonly to: PlayerModel;
  readonly reply: Reply;
}

/** The kinds of response that would do. */
export function responsesTo(player: PlayerModel, command: Command): Reply['type'][] {
  const { game, at, gear } = player;
  const verdict = (works: boolean): Reply['type'][] => [works ? 'succeed' : 'fail'];
  if (command.type === 'look') return ['lookReply'];
  if (command.type === 'hello') return [player.commands === 1 ? 'helloReply' : 'fail'];
  if (command.type === 'invalid' || command.type === 'shout') return ['fail'];
  if (game.holder !== player) return ['fail'];
  if (command.type === 'endTurn') return ['endOfTurn'];
  if (command.type === 'pickUp') {
    const tile = game.tileAt(at);
    return verdict(tile === 'G' || tile === 'H' || (isGear(tile) && !gear.includes(tile)));
  }
  const cell = beside(at, command.direction);
  const rival = game.occupant(cell);
  if (command.type === 'move') return verdict(!rival && game.tileAt(cell) !== '#');
  return rival && damage(player, rival) > 0 ? ['succeed', 'fail'] : ['fail'];
}

function radiusOf({ game, gear }: PlayerModel): number {
  return game.settings.viewRadius + (gear.includes('L') ? 1 : 0);
}

/** A view is a square, less the cells that are over one step beyond its radius. */
function sees(player: PlayerModel, cell: Point): boolean {
  const [dx, dy] = [Math.abs(cell.x - player.at.x), Math.abs(cell.y - player.at.y)];
  return Math.max(dx, dy, dx + dy - 1) <= radiusOf(player);
}

export function viewOf(player: PlayerModel): string[] {
  const { game, at } = player;
  const rivals = game.living.filter((other) => other !== player);
  const symbolAt = (cell: Point): string => {
    if (!sees(player, cell)) return 'X';
    return rivals.some((rival) => same(rival.at, cell)) ? 'P' : game.tileAt(cell);
  };
  const radius = radiusOf(player);
  const offsets = Array.from({ length: 2 * radius + 1 }, (_, n) => n - radius);
  return offsets.map((dy) =>
    offsets.reduce((row, dx) => row + symbolAt({ x: at.x + dx, y: at.y + dy }), ''),
  );
}

function damage(attacker: PlayerModel, target: PlayerModel): number {
  return (attacker.gear.includes('S') ? 2 : 1) - (target.gear.includes('A') ? 1 : 0);
}

/** STARTTURN for the next living player after this one, if there is any. */
export function turnAfter(player: PlayerModel): DueReply[] {
  const { living } = player.game;
  const to = living.find(({ order }) => order > player.order) ?? living[0];
  return to ? [{ to, reply: { type: 'startTurn' } }] : [];
}

/** CHANGE for the others who can see one of the cells. */
export function changeAt(actor: PlayerModel, ...cells: Point[]): DueReply[] {
  return actor.game.living
    .filter((other) => other !== actor && cells.some((cell) => sees(other, cell)))
    .map((to) => ({ to, reply: { type: 'change' } }));
}

/** What must follow the response to an action, worked out before the model has seen it. */
export function consequences(player: PlayerModel, action: Action, succeeded: boolean): DueReply[] {
  const { game, at, gold } = player;
  const own = (reply: Reply): DueReply => ({ to: player, reply });
  if (action.type === 'endTurn' || game.holder !== player) return [];
  if (action.type === 'attack') {
    const target = game.occupant(beside(at, action.direction));
    if (!target) return [];
    return [
      ...(succeeded ? wounds(target, damage(player, target)) : []),
      own({ type: 'endOfTurn' }),
    ];
  }
  if (!succeeded) return [];
  if (action.type === 'move') {
    const to = beside(at, action.direction);
    return [...changeAt(player, at, to), ...afterStep(player, to, gold)];
  }
  const seen = changeAt(player, at);
  if (game.tileAt(at) === 'H') {
    return [...seen, own({ type: 'hitMod', by: 1 }), own({ type: 'endOfTurn' })];
  }
  const by = game.squareAt(at).gold;
  const gain = by > 0 ? [own({ type: 'treasureMod', by })] : [];
  return [...seen, ...gain, ...afterStep(player, at, gold + by)];
}

function wounds(to: PlayerModel, points: number): DueReply[] {
  const replies: Reply[] = [{ type: 'hitMod', by: -points }];
  if (to.hitPoints <= points) {
    if (to.gold > 0) replies.push({ type: 'treasureMod', by: -to.gold });
    replies.push({ type: 'lose' });
  }
  return replies.map((reply) => ({ to, reply }));
}

function afterStep(player: PlayerModel, at: Point, gold: number): DueReply[] {
  const { map, living, actionPoints } = player.game;
  if (map.rows[at.y]?.[at.x] === 'E' && gold >= map.goal) {
    return living.map((to) => ({ to, reply: { type: to === player ? 'win' : 'lose' } }));
  }
  return actionPoints <= 1 ? [{ to: player, reply: { type: 'endOfTurn' } }] : [];
}
