import type { Status } from '../invariants/model.js';

export type Standing = {
  readonly member: string;
  readonly status: Status;
  readonly gold: number;
};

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
