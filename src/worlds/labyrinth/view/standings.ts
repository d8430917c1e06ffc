import type { Json } from '../../world.js';
import { escapeOf, turnsIn } from '../rules/words.js';
import type { Status } from './model.js';

export type Standing = {
  readonly member: string;
  readonly status: Status;
  readonly gold: number;
  /** Its own. */
  readonly turns: number;
};

export interface Score {
  readonly standings: readonly Standing[];
  readonly turns: number;
  /** It is a client's, and others may be playing. */
  readonly isPartial?: boolean;
  /** The game was won, and by none of `standings`. */
  readonly isLostToStranger?: boolean;
}

const SUMMARISED = 8;
const RANK = { won: 0, playing: 1, lost: 1, dead: 2, left: 3 } as const;

function compare(a: Standing, b: Standing): number {
  return RANK[a.status] - RANK[b.status] || b.gold - a.gold;
}

/** The winner, the living by their gold, the dead, and those who left. Equals share a place. */
export function placed(standings: readonly Standing[]): (Standing & { place: number })[] {
  let place = 0;
  return standings.toSorted(compare).map((standing, index, sorted) => {
    const above = sorted[index - 1];
    if (!above || compare(above, standing) < 0) place = index + 1;
    return { place, ...standing };
  });
}

/** How a client's outcome names a winner who is not one of its own: LOSE gives no name. */
const STRANGER = 'another player';

export function outcomeOf({ standings, turns, isLostToStranger }: Score): Record<string, Json> {
  const winner = standings.find(({ status }) => status === 'won')?.member;
  return {
    winner: winner ?? (isLostToStranger ? STRANGER : null),
    turns,
    deaths: standings.filter(({ status }) => status === 'dead').length,
    standings: placed(standings).map(({ place, member, status, gold }) => ({
      place: place + Number(!!isLostToStranger),
      member,
      status,
      gold,
    })),
  };
}

export function summaryOf(score: Score): string[] {
  const [first, ...rest] = placed(score.standings);
  if (!first) return ['Nobody played'];
  const fate = ({ member, status, gold }: Standing): string =>
    `${member} ${status === 'dead' ? 'died' : status === 'left' ? 'left' : `had ${gold} gold`}`;
  const won = first.status === 'won';
  const others = won ? rest : [first, ...rest];
  const more = others.length > SUMMARISED ? [`and ${others.length - SUMMARISED} more`] : [];
  return [
    won ? `${first.member} ${escapeOf(first)}` : headlineOf(score),
    [...others.slice(0, SUMMARISED).map(fate), ...more].join(', '),
  ].filter(Boolean);
}

function headlineOf({ turns, isPartial, isLostToStranger }: Score): string {
  if (isLostToStranger) return 'Another player escaped';
  if (isPartial) return 'The end of the game was not seen from here';
  return `Nobody had escaped after ${turnsIn(turns)}`;
}
