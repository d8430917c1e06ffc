import { quoted } from '../../../actors/printable.js';
import { isView, textOf } from '../../../worlds/labyrinth/codec.js';
import { cellAt, type Knowledge, type Learnt } from '../../../worlds/labyrinth/rules/knowledge.js';
import { step } from '../../../worlds/labyrinth/rules/maze.js';
import { isFree } from '../../../worlds/labyrinth/rules/routes.js';

/** How long a server has to make up for a refusal, and to follow strange words with the response. */
const REFUSED_MS = 250;
const STRANGE_MS = 1000;
/** Once is bad luck: somebody may just have joined on that cell. */
const MAX_REFUSED_MOVES = 5;

/** What keeps a bot from playing, unless the server soon goes on after all. */
export interface Complaint {
  /** It follows the bot's name in a verdict. */
  readonly text: string;
  readonly graceMs: number;
}

/** How the server has treated a bot so far. */
export interface Reception {
  /** The server has taken its name, or shown that it may play without one. */
  readonly isAdmitted?: boolean;
  /** In a row, and onto free floor. */
  readonly refusedMoves?: number;
  readonly complaint?: Complaint;
}

/** Takes in a message. `known` is what the bot knew before it. */
export function assess(
  reception: Reception,
  event: Learnt,
  known: Knowledge,
  isLooking: boolean,
): Reception {
  const { isAdmitted, refusedMoves = 0 } = reception;
  const { pending } = known;
  const complain = (text: string, graceMs: number): Reception => ({
    ...reception,
    complaint: reception.complaint ?? { text, graceMs },
  });
  switch (event.type) {
    case 'helloReply':
    case 'succeed':
      return { isAdmitted: true };
    case 'startTurn':
      return isAdmitted ? reception : {};
    case 'lookReply':
      if (!isView(event.rows))
        return complain(`could not read the view ${quoted(textOf(event))}`, 0);
      return refusedMoves < MAX_REFUSED_MOVES ? { isAdmitted: true, refusedMoves } : reception;
    case 'fail': {
      const reply = quoted(textOf(event));
      if (!pending) return complain(`got ${reply} for ${isLooking ? 'LOOK' : 'HELLO'}`, REFUSED_MS);
      if (!isSoundMove(known)) return { isAdmitted, refusedMoves };
      if (refusedMoves + 1 < MAX_REFUSED_MOVES)
        return { isAdmitted, refusedMoves: refusedMoves + 1 };
      const text = `got ${reply} for ${MAX_REFUSED_MOVES} moves in a row onto free floor`;
      return { ...complain(text, 0), refusedMoves: MAX_REFUSED_MOVES };
    }
    case 'message':
    case 'unknown': {
      // A MESSAGE is in order at any time, but one in place of a greeting is a refusal.
      if (event.type === 'message' && (isAdmitted || known.goal !== undefined)) return reception;
      const asked = isLooking ? 'LOOK' : isAdmitted ? awaited(known) : 'HELLO';
      return asked ? complain(`got ${quoted(textOf(event))} for ${asked}`, STRANGE_MS) : reception;
    }
    default:
      return reception;
  }
}

/** The action that still lacks its SUCCEED or FAIL. */
function awaited({ pending }: Knowledge): string | undefined {
  return pending && pending.type !== 'endTurn' ? textOf(pending) : undefined;
}

function isSoundMove(known: Knowledge): boolean {
  const { pending, hasTurn, at } = known;
  const cell = pending?.type === 'move' && cellAt(known, step(at, pending.direction));
  return hasTurn && !!cell && isFree(cell);
}
