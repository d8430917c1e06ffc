import { same } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Action, Command, Reply } from '../codec/messages.js';
import {
  ARMOUR,
  EXIT,
  GEAR,
  GOLD,
  HEALTH,
  inView,
  PLAYER,
  step,
  SWORD,
  tileOf,
  viewFrom,
  WALL,
} from '../rules/maze.js';
import type { Account } from './model.js';

// The game's rules once more, as what the server owes. None of this shares code with `rules.ts`.

export interface Debt {
  readonly to: Account;
  readonly reply: Reply;
}

/** The kinds of response that would do. */
export function responsesTo(account: Account, command: Command): Reply['type'][] {
  const { match, at, gear } = account;
  const verdict = (works: boolean): Reply['type'][] => [works ? 'succeed' : 'fail'];
  if (command.type === 'look') return ['lookReply'];
  if (command.type === 'hello') return [account.commands === 1 ? 'helloReply' : 'fail'];
  if (command.type === 'invalid' || command.type === 'shout') return ['fail'];
  if (match.holder !== account) return ['fail'];
  if (command.type === 'endTurn') return ['endOfTurn'];
  if (command.type === 'pickUp') {
    const tile = match.tileAt(at);
    return verdict(tile === GOLD || tile === HEALTH || (GEAR.has(tile) && !gear.includes(tile)));
  }
  const cell = step(at, command.direction);
  const rival = match.occupant(cell);
  if (command.type === 'move') return verdict(!rival && match.tileAt(cell) !== WALL);
  return rival && damage(account, rival) > 0 ? ['succeed', 'fail'] : ['fail'];
}

export function viewOf(account: Account): string[] {
  const { match, at } = account;
  const rivals = match.living.filter((other) => other !== account);
  return viewFrom(at, match.radiusOf(account), (cell) =>
    rivals.some((rival) => same(rival.at, cell)) ? PLAYER : match.tileAt(cell),
  );
}

function damage(attacker: Account, target: Account): number {
  return (attacker.gear.includes(SWORD) ? 2 : 1) - (target.gear.includes(ARMOUR) ? 1 : 0);
}

/** STARTTURN for the next living player after this one, if there is any. */
export function turnAfter(account: Account): Debt[] {
  const { living } = account.match;
  const to = living.find(({ seat }) => seat > account.seat) ?? living[0];
  return to ? [{ to, reply: { type: 'startTurn' } }] : [];
}

/** CHANGE for the others who can see one of the cells. */
export function changeAt(actor: Account, ...cells: Point[]): Debt[] {
  const { match } = actor;
  const sees = (other: Account): boolean =>
    cells.some(({ x, y }) => inView(x - other.at.x, y - other.at.y, match.radiusOf(other)));
  return match.living
    .filter((other) => other !== actor && sees(other))
    .map((to) => ({ to, reply: { type: 'change' } }));
}

/** What must follow the response to an action, worked out before the ledger has seen it. */
export function consequences(account: Account, action: Action, succeeded: boolean): Debt[] {
  const { match, at, gold } = account;
  const own = (reply: Reply): Debt => ({ to: account, reply });
  if (action.type === 'endTurn' || match.holder !== account) return [];
  if (action.type === 'attack') {
    const target = match.occupant(step(at, action.direction));
    if (!target) return [];
    return [
      ...(succeeded ? wounds(target, damage(account, target)) : []),
      own({ type: 'endOfTurn' }),
    ];
  }
  if (!succeeded) return [];
  if (action.type === 'move') {
    const to = step(at, action.direction);
    return [...changeAt(account, at, to), ...afterStep(account, to, gold)];
  }
  const seen = changeAt(account, at);
  if (match.tileAt(at) === HEALTH) {
    return [...seen, own({ type: 'hitMod', by: 1 }), own({ type: 'endOfTurn' })];
  }
  const by = match.goldAt(at);
  const gain = by > 0 ? [own({ type: 'treasureMod', by })] : [];
  return [...seen, ...gain, ...afterStep(account, at, gold + by)];
}

function wounds(to: Account, points: number): Debt[] {
  const replies: Reply[] = [{ type: 'hitMod', by: -points }];
  if (to.hitPoints <= points) {
    if (to.gold > 0) replies.push({ type: 'treasureMod', by: -to.gold });
    replies.push({ type: 'lose' });
  }
  return replies.map((reply) => ({ to, reply }));
}

function afterStep(account: Account, at: Point, gold: number): Debt[] {
  const { map, living, actionPoints } = account.match;
  if (tileOf(map.rows, at) === EXIT && gold >= map.goal) {
    return living.map((to) => ({ to, reply: { type: to === account ? 'win' : 'lose' } }));
  }
  return actionPoints <= 1 ? [{ to: account, reply: { type: 'endOfTurn' } }] : [];
}
