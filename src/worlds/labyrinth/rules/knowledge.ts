import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import { rememberKey } from '../../engines/recent.js';
import type { Conversation, Point } from '../../scene.js';
import { isAction, type Action, type Message } from '../codec.js';
import type { Settings } from '../settings.js';
import { FLOOR, GEAR, keyOf, MAX_SIDE, PLAYER, scan, step } from './maze.js';

/** The largest map, and the wall that the widest view shows around it. */
const MAX_CELLS = (MAX_SIDE + 32) ** 2;
export const MAX_LINES = 100;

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
  readonly ending?: 'won' | 'lost';
  /** One action is under way at a time. */
  readonly pending?: Action;
  readonly failed: boolean;
  /** Failed attacks in a row. Many of them mean armour. */
  readonly misses: number;
  readonly view: readonly string[];
  readonly views: number;
  readonly cells: ReadonlyMap<number, Cell>;
  readonly speaker?: string;
  readonly lines: Conversation['lines'];
}

export function knowledgeOf({ hitPoints, actionPoints: pointsATurn }: Settings): Knowledge {
  const counts = { gold: 0, actionPoints: 0, turns: 0, misses: 0, views: 0 };
  const lists = { gear: [], view: [], cells: new Map<number, Cell>(), lines: [] };
  return {
    at: { x: 0, y: 0 },
    hitPoints,
    pointsATurn,
    hasTurn: false,
    failed: false,
    ...counts,
    ...lists,
  };
}

export function cellAt({ cells }: Knowledge, point: Point): Cell | undefined {
  return cells.get(keyOf(point));
}

export function tileHere(known: Knowledge): string {
  return cellAt(known, known.at)?.tile ?? FLOOR;
}

/** Takes in what happens on the connection: each message, sent or heard, and its end. */
export function learn(known: Knowledge, message: Message | LinkEvent | Silence): Knowledge {
  if (isAction(message)) return { ...known, pending: message };
  switch (message.type) {
    case 'lookReply':
      return looked(known, message.rows);
    case 'succeed':
      return {
        ...succeeded(known),
        pending: undefined,
        failed: false,
        actionPoints: Math.max(0, known.actionPoints - 1),
      };
    case 'fail': {
      const misses = known.misses + Number(known.pending?.type === 'attack');
      return log(
        { ...known, pending: undefined, failed: true, misses },
        message.text || 'That failed',
      );
    }
    case 'goal':
      return { ...known, goal: message.gold };
    case 'startTurn': {
      const actionPoints = Math.max(1, known.pointsATurn - known.gear.length);
      return { ...known, hasTurn: true, turns: known.turns + 1, actionPoints };
    }
    case 'endOfTurn':
      return { ...known, hasTurn: false };
    case 'hitMod': {
      const text = message.by < 0 ? `Hit for ${-message.by}` : 'Healed';
      return log({ ...known, hitPoints: known.hitPoints + message.by }, text, message.by);
    }
    case 'treasureMod': {
      const text = `${message.by < 0 ? 'Dropped' : 'Took'} ${Math.abs(message.by)} gold`;
      return log({ ...known, gold: known.gold + message.by }, text, message.by);
    }
    case 'from':
      return { ...known, speaker: message.name };
    case 'message':
      return {
        ...withLine(known, { from: known.speaker, text: message.text }),
        speaker: undefined,
      };
    case 'shout':
      return withLine(known, { from: 'you', text: message.text });
    case 'win':
      return { ending: 'won', ...known, hasTurn: false };
    case 'lose':
      return { ending: 'lost', ...known, hasTurn: false };
    case 'disconnected':
      return log(known, 'The connection has ended', -1);
    default:
      return known;
  }
}

/** Adds a line for people: good, bad or neither by the sign of `gain`. */
function log(known: Knowledge, text: string, gain = 0): Knowledge {
  return withLine(known, { text, tone: gain > 0 ? 'good' : gain < 0 ? 'bad' : 'dim' });
}

function withLine(known: Knowledge, line: Conversation['lines'][number]): Knowledge {
  return { ...known, lines: [...known.lines, line].slice(-MAX_LINES) };
}

function looked(known: Knowledge, rows: readonly string[]): Knowledge {
  const [cells, view] = [new Map(known.cells), known.views + 1];
  scan(rows, known.at, (point, shown) => {
    const rival = shown === PLAYER;
    const tile = rival ? (cellAt(known, point)?.tile ?? FLOOR) : shown;
    rememberKey(cells, keyOf(point), { x: point.x, y: point.y, tile, rival, view }, MAX_CELLS);
  });
  return { ...known, cells, view: rows, views: view };
}

function succeeded(known: Knowledge): Knowledge {
  const { pending, gear } = known;
  if (pending?.type === 'move') return { ...known, at: step(known.at, pending.direction) };
  if (pending?.type === 'attack') return log({ ...known, misses: 0 }, 'The blow landed', 1);
  const item = tileHere(known);
  if (pending?.type !== 'pickUp' || !GEAR.has(item) || gear.includes(item)) return known;
  return log({ ...known, gear: [...gear, item] }, `Took the ${GEAR.get(item)}`, 1);
}
