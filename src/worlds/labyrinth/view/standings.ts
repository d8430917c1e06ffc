import type { Json } from '../../world.js';
import type { Status } from './model.js';

export type Standing = {
  readonly member: string;
  readonly status: Status;
  readonly gold: number;
};

export interface Score {
  readonly standings: readonly Standing[];
  readonly turns: number;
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

export function outcomeOf({ standings, turns }: Score): Record<string, Json> {
  return {
    winner: standings.find(({ status }) => status === 'won')?.member ?? null,
    turns,
    deaths: standings.filter(({ status }) => status === 'dead').length,
    standings: placed(standings),
  };
}

export function summaryOf({ standings, turns }: Score): string[] {
  const [first, ...rest] = placed(standings);
  if (!first) return ['Nobody played'];
  const fate = ({ member, status, gold }: Standing): string =>
    `${member} ${status === 'dead' ? 'was killed' : status === 'left' ? 'left' : `had ${gold} gold`}`;
  const won = first.status === 'won';
  const others = won ? rest : [first, ...rest];
  const more = others.length > SUMMARISED ? [`and ${others.length - SUMMARISED} more`] : [];
  return [
    won
      ? `${first.member} escaped with ${first.gold} gold in turn ${turns}`
      : `Nobody had escaped after ${turns} turns`,
    [...others.slice(0, SUMMARISED).map(fate), ...more].join(', '),
  ].filter(Boolean);
}
