import type { Random } from '../../../actors/random.js';
import type { Action } from '../../../worlds/labyrinth/codec.js';
import { cellAt, tileHere, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import {
  ARMOUR,
  EXIT,
  GEAR,
  GOLD,
  HEALTH,
  PLAYER,
  step,
  SWORD,
} from '../../../worlds/labyrinth/rules/maze.js';
import {
  frontierOf,
  isFree,
  routeTo,
  stalest,
  waysTo,
  type Route,
  type Wanted,
} from '../../../worlds/labyrinth/rules/routes.js';

/** What sets a bot apart. Its statechart puts the tasks that follow from this in order. */
export interface Behaviour {
  /** The tiles that it fetches until it has the gold to leave. */
  readonly loot?: readonly string[];
  /** It attacks whoever it sees. */
  readonly aggressive?: boolean;
  /** The `champion` statechart chooses every action. */
  readonly asksChampion?: boolean;
  /** Chooses every action, in place of the statechart. */
  readonly choose?: (known: Knowledge, random: Random) => Action;
}

export const explorer: Behaviour = { loot: [GOLD] };
export const fighter: Behaviour = { loot: [GOLD, SWORD, ARMOUR, HEALTH], aggressive: true };
export const wanderer: Behaviour = { choose: anyAction };
export const brawler: Behaviour = { choose: anyBlow };

/** The tile that a task is after, and the first step towards it unless it lies underfoot. */
export type Target = Partial<Route>;

export const isRich = ({ gold, goal = Infinity }: Knowledge): boolean => gold >= goal;

/** After this many failed attacks in a row, the other player is taken to be in armour. */
const MAX_MISSES = 4;

function canHurt({ misses, gear }: Knowledge): boolean {
  return misses < MAX_MISSES || gear.includes(SWORD);
}

/** Goes round other players where it can, and else through them. */
function nearest(known: Knowledge, wanted: Wanted): Target | undefined {
  let blocked = false;
  const clear: Wanted = (cell) => {
    blocked ||= cell.rival;
    return !cell.rival || wanted(cell);
  };
  return routeTo(known, wanted, clear) ?? (blocked ? routeTo(known, wanted) : undefined);
}

function nearestItem(known: Knowledge, tiles: readonly string[] = []): Target | undefined {
  const wanted = (tile: string): boolean => tiles.includes(tile) && !known.gear.includes(tile);
  // A server may refuse it, and asking again would not help.
  if (wanted(tileHere(known)) && !known.failed) return { tile: tileHere(known) };
  return nearest(known, ({ tile }) => wanted(tile));
}

type Find = (known: Knowledge, behaviour?: Behaviour) => Target | undefined;

/** Several guards, and then an action, ask for the same way. It is searched for once. */
function cached(find: Find): Find {
  let last: { known: Knowledge; behaviour?: Behaviour; target?: Target } | undefined;
  return (known, behaviour) => {
    if (last?.known !== known || last.behaviour !== behaviour)
      last = { known, behaviour, target: find(known, behaviour) };
    return last.target;
  };
}

/** Where each task would take a bot, if it knows a way there. */
export const FIND = {
  exit: cached((known) => nearest(known, ({ tile }) => tile === EXIT)),
  loot: cached((known, behaviour) => nearestItem(known, behaviour?.loot)),
  leftovers: cached((known) => nearestItem(known, [GOLD, SWORD])),
  frontier: cached((known) => nearest(known, frontierOf(known))),
  rival: cached((known) => {
    if (!known.view.some((row) => row.includes(PLAYER)) || !canHurt(known)) return undefined;
    return nearest(known, ({ rival, view }) => rival && view === known.views);
  }),
  longestUnseen: cached((known) => {
    const target = stalest(known);
    return nearest(known, (cell) => cell === target);
  }),
};

/** The next action on the way to a target. With none, it steps aside. */
export function pursue(known: Knowledge, random: Random, target: Target | undefined): Action {
  if (target) {
    const { direction } = target;
    if (!direction) return { type: 'pickUp' };
    if (!cellAt(known, step(known.at, direction))?.rival) return { type: 'move', direction };
    // Two who cannot hurt each other get past only if they do not mirror each other.
    if (canHurt(known) || random.chance(0.3)) return { type: 'attack', direction };
  }
  const ways = waysTo(known, isFree);
  return ways.length > 0 ? { type: 'move', direction: random.pick(ways) } : { type: 'endTurn' };
}

function anyAction(known: Knowledge, random: Random): Action {
  const towards = (type: 'move' | 'attack', wanted: Wanted): Action[] =>
    waysTo(known, wanted).map((direction) => ({ type, direction }));
  const options = [...towards('move', isFree), ...towards('attack', ({ rival }) => rival)];
  const tile = tileHere(known);
  if ([GOLD, HEALTH, ...GEAR.keys()].includes(tile) && !known.gear.includes(tile)) {
    options.push({ type: 'pickUp' });
  }
  return options.length > 0 ? random.pick(options) : { type: 'endTurn' };
}

/** Goes for whoever it sees, however often it has missed. */
function anyBlow(known: Knowledge, random: Random): Action {
  const undaunted = { ...known, misses: 0 };
  const target = FIND.rival(undaunted);
  return target ? pursue(undaunted, random, target) : anyAction(known, random);
}
