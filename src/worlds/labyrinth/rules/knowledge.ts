import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import { rememberKey } from '../../engines/recent.js';
import type { Point } from '../../scene.js';
import { isAction, type Action, type Message } from '../codec.js';
import type { Settings } from '../settings.js';
import { FLOOR, GEAR, keyOf, MAX_SIDE, PLAYER, scan, step } from './maze.js';

/** The largest map, and the wall that the widest view shows around it. */
const MAX_CELLS = (MAX_SIDE + 32) ** 2;

export interface Cell extends Point {
  readonly tile: string;
  /** Another player stood there. */
  readonly rival: boolean;
  /** The number of the view that last showed it. */
  readonly view: number;
}

/** All that one player knows, from the messages of its connection. It starts at [0,0]. */
export interface Knowledge {
  readonly at: Point;
  /** A server need not say. */
  readonly goal?: number;
  readonly gold: number;
  readonly gear: readonly string[];
  /** The protocol gives only changes, so these two start from the settings. */
  readonly hitPoints: number;
  readonly pointsATurn: number;
  readonly actionPoints: number;
  readonly hasTurn: boolean;
  readonly turns: number;
  readonly ending?: 'won' | 'lost' | 'dead' | 'turnedAway';
  /** The last news was a blow, so a LOSE now is its death, whatever hit points the server gives. */
  readonly isStruck: boolean;
  /** It has been given a goal, a turn or a CHANGE. */
  readonly isInGame: boolean;
  /** One action is under way at a time. */
  readonly pending?: Action;
  readonly failed: boolean;
  /** Failed attacks in a row. Many of them mean armour. */
  readonly misses: number;
  readonly view: readonly string[];
  readonly views: number;
  /** Nobody has moved since the last view. */
  readonly isViewFresh: boolean;
  readonly cells: ReadonlyMap<number, Cell>;
}

export type Learnt = Message | LinkEvent | Silence;

/** Every field is there from the start, since objects of one shape are much faster to copy. */
export function knowledgeOf({ hitPoints, actionPoints: pointsATurn }: Settings): Knowledge {
  return {
    at: { x: 0, y: 0 },
    goal: undefined,
    gold: 0,
    gear: [],
    hitPoints,
    pointsATurn,
    actionPoints: 0,
    hasTurn: false,
    turns: 0,
    ending: undefined,
    isStruck: false,
    isInGame: false,
    pending: undefined,
    failed: false,
    misses: 0,
    view: [],
    views: 0,
    isViewFresh: false,
    cells: new Map(),
  };
}

export function cellAt({ cells }: Knowledge, point: Point): Cell | undefined {
  return cells.get(keyOf(point));
}

export function tileHere(known: Knowledge): string {
  return cellAt(known, known.at)?.tile ?? FLOOR;
}

/** Takes in what happens on the connection: each message, sent or heard, and its end. */
export function learn(known: Knowledge, event: Learnt): Knowledge {
  if (isAction(event)) return { ...known, pending: event };
  switch (event.type) {
    case 'lookReply':
      return looked(known, event.rows);
    case 'succeed':
      return succeeded(known);
    case 'fail': {
      const misses = known.misses + Number(known.pending?.type === 'attack');
      return { ...known, pending: undefined, failed: true, misses };
    }
    case 'goal':
      return { ...known, goal: event.gold, isInGame: true };
    case 'change': {
      const isStruck = known.isStruck && known.hitPoints <= 0;
      return { ...known, isInGame: true, isViewFresh: false, isStruck };
    }
    case 'startTurn': {
      const actionPoints = Math.max(1, known.pointsATurn - known.gear.length);
      const turns = known.turns + 1;
      return { ...known, hasTurn: true, turns, actionPoints, isInGame: true, isStruck: false };
    }
    case 'endOfTurn':
      return { ...known, hasTurn: false };
    case 'hitMod':
      return { ...known, hitPoints: known.hitPoints + event.by, isStruck: event.by < 0 };
    case 'treasureMod':
      return { ...known, gold: known.gold + event.by };
    case 'win':
    case 'lose': {
      const ending = known.ending ?? (event.type === 'win' ? 'won' : lossOf(known));
      return { ...known, hasTurn: false, ending };
    }
    default:
      return known;
  }
}

function lossOf({ isInGame, isStruck }: Knowledge): Knowledge['ending'] {
  if (!isInGame) return 'turnedAway';
  return isStruck ? 'dead' : 'lost';
}

function looked(known: Knowledge, rows: readonly string[]): Knowledge {
  const [cells, view] = [new Map(known.cells), known.views + 1];
  scan(rows, known.at, ({ x, y }, shown) => {
    const [key, rival] = [keyOf({ x, y }), shown === PLAYER];
    const tile = rival ? (cells.get(key)?.tile ?? FLOOR) : shown;
    rememberKey(cells, key, { x, y, tile, rival, view }, MAX_CELLS);
  });
  return { ...known, cells, view: rows, views: view, isViewFresh: true };
}

function succeeded(known: Knowledge): Knowledge {
  const { pending, at, gear } = known;
  const item = gearTaken(known);
  return {
    ...known,
    at: pending?.type === 'move' ? step(at, pending.direction) : at,
    gear: item ? [...gear, item] : gear,
    misses: pending?.type === 'attack' ? 0 : known.misses,
    actionPoints: Math.max(0, known.actionPoints - 1),
    pending: undefined,
    failed: false,
    isViewFresh: false,
  };
}

/** What the action under way adds to the gear, if it succeeds. */
export function gearTaken(known: Knowledge): string | undefined {
  if (known.pending?.type !== 'pickUp') return undefined;
  const item = tileHere(known);
  return GEAR.has(item) && !known.gear.includes(item) ? item : undefined;
}
