import type { Played } from './tournament.js';

/** A difference counts when chance alone would give one as large less often than this. */
const SIGNIFICANCE = 0.05;

/** How one entrant fared against another. */
export interface Pairing {
  readonly name: string;
  readonly against: string;
  wins: number;
  draws: number;
  losses: number;
  /** Whether the matches are enough to say that one of the two is better. */
  isClear: boolean;
}

/**
 * Who finished ahead of whom, for each ordered pair. Entrants that play alone are compared by their
 * scores on the same seed.
 */
export function headToHead(names: readonly string[], results: readonly Played[]): Pairing[] {
  const meetings = new Map<number, Map<string, number>>();
  const seeds = new Map<number, Map<string, number>[]>();
  for (const [n, { seed, seats, scores }] of results.entries()) {
    const key = seats.length > 1 ? n : seed;
    const meeting = meetings.get(key) ?? new Map<string, number>();
    if (!meetings.has(key)) seeds.set(seed, [...(seeds.get(seed) ?? []), meeting]);
    meetings.set(key, meeting);
    seats.forEach((name, seat) => meeting.set(name, scores[seat] ?? Infinity));
  }
  return names.flatMap((name) =>
    names
      .filter((against) => against !== name)
      .map((against) => pairingOf(name, against, [...seeds.values()])),
  );
}

/**
 * The matches of one seed share a map and are not independent, so the test counts seeds, and not
 * matches.
 */
function pairingOf(
  name: string,
  against: string,
  seeds: readonly Map<string, number>[][],
): Pairing {
  const pairing = { name, against, wins: 0, draws: 0, losses: 0 };
  let [ahead, behind] = [0, 0];
  for (const meetings of seeds) {
    const before = pairing.wins - pairing.losses;
    for (const meeting of meetings) {
      const [own, other] = [meeting.get(name), meeting.get(against)];
      if (own !== undefined && other !== undefined)
        pairing[own < other ? 'wins' : own > other ? 'losses' : 'draws']++;
    }
    const lead = pairing.wins - pairing.losses - before;
    if (lead > 0) ahead++;
    else if (lead < 0) behind++;
  }
  return { ...pairing, isClear: signTest(ahead, behind) < SIGNIFICANCE };
}

/** The chance that a fair coin splits at least this unevenly, either way. */
export function signTest(heads: number, tails: number): number {
  const tosses = heads + tails;
  let logChance = -tosses * Math.LN2;
  let sum = 0;
  for (let k = 0; k <= Math.min(heads, tails); k++) {
    sum += Math.exp(logChance);
    logChance += Math.log((tosses - k) / (k + 1));
  }
  return Math.min(1, 2 * sum);
}
