import { ordinal, rate, rating, type Rating } from 'openskill';
import type { Match, Played } from './tournament.js';

export interface Standing {
  readonly name: string;
  matches: number;
  wins: number;
  draws: number;
  losses: number;
  forfeits: number;
  /** An OpenSkill rating, or in the server's seat the mean score. */
  value: number;
  /** The rating's sigma, or the mean's standard error. */
  uncertainty: number;
  /** Why it first forfeited. */
  forfeit?: string;
  /** A match worth a look: its first forfeit, or else its first loss, or else its first. */
  example?: Match;
}

interface EntrantRecord {
  readonly standing: Standing;
  rating: Rating;
  sum: number;
  squares: number;
}

/** The table of a tournament, kept as its matches are played. */
export class Standings {
  private readonly records: ReadonlyMap<string, EntrantRecord>;

  constructor(
    names: readonly string[],
    private readonly seat: 'bots' | 'server',
  ) {
    const blank = {
      matches: 0,
      wins: 0,
      draws: 0,
      losses: 0,
      forfeits: 0,
      value: 0,
      uncertainty: 0,
    };
    this.records = new Map(
      names.map((name) => [
        name,
        { standing: { name, ...blank }, rating: rating(), sum: 0, squares: 0 },
      ]),
    );
  }

  add({ seed, seats, scores, forfeits }: Played): void {
    const records = seats.flatMap((name) => this.records.get(name) ?? []);
    const ranks = scores.map((score) => scores.filter((other) => other < score).length);
    const teams = records.map((record) => [record.rating]);
    const rated = teams.length > 1 ? rate(teams, { rank: ranks }) : [];
    for (const [index, record] of records.entries()) {
      const { standing } = record;
      const score = scores[index] ?? 0;
      const forfeit = forfeits.get(standing.name);
      const lost = ranks[index] !== 0;
      const isFirstLoss = lost && standing.losses + standing.forfeits === 0;
      if (!standing.example || isFirstLoss || (forfeit && !standing.forfeit))
        standing.example = { seed, seats };
      standing.matches++;
      standing.forfeit ??= forfeit;
      if (forfeit) standing.forfeits++;
      if (records.length > 1) standing[lost ? 'losses' : ranks.includes(1) ? 'wins' : 'draws']++;
      record.rating = rated[index]?.[0] ?? record.rating;
      record.sum += score;
      record.squares += score ** 2;
    }
  }

  /** The best first. Ratings are compared by a cautious estimate: the mean less three sigmas. */
  table(): Standing[] {
    const records = [...this.records.values()];
    if (this.seat === 'bots') {
      return records
        .sort((a, b) => ordinal(b.rating) - ordinal(a.rating))
        .map(({ standing, rating: { mu, sigma } }) => ({
          ...standing,
          value: mu,
          uncertainty: sigma,
        }));
    }
    return records
      .map(({ standing, sum, squares }) => {
        const n = Math.max(1, standing.matches);
        const variance = n > 1 ? Math.max(0, squares - sum ** 2 / n) / (n - 1) : 0;
        return { ...standing, value: sum / n, uncertainty: Math.sqrt(variance / n) };
      })
      .sort((a, b) => a.value - b.value);
  }
}
