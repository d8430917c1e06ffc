import type { Conversation } from '../../scene.js';
import { gearTaken, type Knowledge, type Learnt } from '../rules/knowledge.js';
import { GEAR } from '../rules/maze.js';

export const MAX_LINES = 100;

type Line = Conversation['lines'][number];

/** What has befallen one player, in lines for people. */
export interface Log {
  readonly lines: readonly Line[];
  /** From the FROM before a MESSAGE, in the later dialect. */
  readonly speaker?: string;
}

export const EMPTY_LOG: Log = { lines: [] };

/** `known` is what the player knew before the event. */
export function logged(log: Log, event: Learnt, known: Knowledge): Log {
  if (event.type === 'from') return { ...log, speaker: event.name };
  const line =
    event.type === 'message' ? { from: log.speaker, text: event.text } : lineOf(event, known);
  return line ? { lines: [...log.lines, line].slice(-MAX_LINES) } : log;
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
      return event.by < 0
        ? { text: `Hit for ${-event.by}`, tone: 'bad' }
        : { text: 'Healed', tone: 'good' };
    case 'treasureMod':
      return event.by < 0
        ? { text: `Dropped ${-event.by} gold`, tone: 'bad' }
        : { text: `Took ${event.by} gold`, tone: 'good' };
    case 'shout':
      return { from: 'you', text: event.text };
    case 'disconnected':
      return { text: 'The connection has ended', tone: 'bad' };
    default:
      return undefined;
  }
}
