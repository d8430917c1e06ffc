import type { Conversation } from '../../scene.js';
import { DIRECTIONS } from '../codec.js';
import { gearTaken, type Knowledge, type Learnt } from '../rules/knowledge.js';
import { GEAR, PLAYER, step, tileOf } from '../rules/maze.js';

export const MAX_LINES = 100;

const SIDES = { N: 'north', E: 'east', S: 'south', W: 'west' } as const;

type Line = Conversation['lines'][number];

/** What has befallen one player, in lines for people. */
export interface Log {
  readonly lines: readonly Line[];
  /** From the FROM before a MESSAGE, in the later dialect. */
  readonly speaker?: string;
  /** A blow came before the view that would have shown who dealt it. */
  readonly isBlowUnplaced?: boolean;
}

export const EMPTY_LOG: Log = { lines: [] };

/** `known` is what the player knew before the event. */
export function logged(log: Log, event: Learnt, known: Knowledge): Log {
  if (event.type === 'from') return { ...log, speaker: event.name };
  if (event.type === 'hitMod' && event.by < 0) {
    const source = known.isViewFresh ? sourceIn(known.view) : undefined;
    const text = `You were hit for ${-event.by} from ${source ?? 'a cell beside you'}`;
    return { ...added(log, { text, tone: 'bad' }), isBlowUnplaced: !source };
  }
  if (event.type === 'lookReply' && log.isBlowUnplaced) {
    // A blow ends its dealer's turn, so the dealer has not moved since.
    const source = sourceIn(event.rows);
    const told = source ? added(log, { text: `That came from ${source}`, tone: 'bad' }) : log;
    return { ...told, isBlowUnplaced: false };
  }
  const line =
    event.type === 'message' ? { from: log.speaker, text: event.text } : lineOf(event, known);
  return line ? added(log, line) : log;
}

function added({ lines, isBlowUnplaced }: Log, line: Line): Log {
  return { lines: [...lines, line].slice(-MAX_LINES), isBlowUnplaced };
}

/** The protocol does not say who struck, but only a player in the next cell can. */
function sourceIn(view: readonly string[]): string | undefined {
  const centre = { x: view.length >> 1, y: view.length >> 1 };
  const sides = DIRECTIONS.filter((side) => tileOf(view, step(centre, side)) === PLAYER);
  return sides.map((side) => `the ${SIDES[side]}`).join(' or ') || undefined;
}

function lineOf(event: Learnt, known: Knowledge): Line | undefined {
  switch (event.type) {
    case 'succeed': {
      if (known.pending?.type === 'attack') return { text: 'The blow landed', tone: 'good' };
      const item = gearTaken(known);
      return item ? { text: `Took the ${GEAR.get(item)}`, tone: 'good' } : undefined;
    }
    case 'fail':
      return { text: event.text || 'That failed', tone: 'dim' };
    case 'hitMod':
      return event.by > 0 ? { text: 'Healed', tone: 'good' } : undefined;
    case 'treasureMod':
      return event.by < 0
        ? { text: `Dropped ${-event.by} gold`, tone: 'bad' }
        : { text: `Took ${event.by} gold`, tone: 'good' };
    case 'shout':
      return { from: 'you', text: event.text };
    case 'disconnected':
      return known.ending ? undefined : { text: 'The connection has ended', tone: 'bad' };
    default:
      return undefined;
  }
}
