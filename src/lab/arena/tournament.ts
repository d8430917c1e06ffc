import { Random } from '../../actors/random.js';
import { Simulation } from '../run/simulation.js';
import { planRun, type Loaded, type Plan } from '../scenario/plan.js';
import type { SeedRange } from '../sweep/sweep.js';
import { arenaOf, enter, type Entrant } from './entrants.js';

/** One game: who plays, in the order of their seats. */
export interface Match {
  readonly seed: number;
  readonly seats: readonly string[];
}

export interface Played extends Match {
  /** For each seat. Less is better, and a forfeit is worst. */
  readonly scores: readonly number[];
  readonly forfeits: ReadonlyMap<string, string>;
  /** A broken invariant, which is a fault of the world and not of an entrant. */
  readonly violation?: string;
}

export const MAX_SEATS = 8;

/** Who meets on each seed: every pair from both seats, all at once from every seat, or each alone. */
export function lineupsOf(names: readonly string[], kind: 'pairs' | 'all' | 'alone'): string[][] {
  if (kind === 'alone') return names.map((name) => [name]);
  if (kind === 'all') return names.map((_, n) => [...names.slice(n), ...names.slice(0, n)]);
  return names.flatMap((a) => names.filter((b) => b !== a).map((b) => [a, b]));
}

export function* schedule(lineups: readonly string[][], { from, to }: SeedRange): Generator<Match> {
  for (let seed = from; seed <= to; seed++) {
    // Ratings weigh later games more, so no entrant may always play last.
    for (const seats of new Random(seed).stream('order').shuffled(lineups)) yield { seed, seats };
  }
}

export function planMatch(
  loaded: Loaded,
  entrants: readonly Entrant[],
  { seed, seats }: Match,
): Plan {
  const { seat, entrantSetting = '' } = arenaOf(loaded.worldModule);
  const own = entrants.filter(({ name }) => seats.includes(name));
  const { scenario } = loaded;
  const changes =
    seat === 'bots'
      ? { bots: seats.map((bot) => ({ bot, name: bot })) }
      : {
          settings: {
            ...scenario.settings,
            ...(own.length === 0 && { [entrantSetting]: seats[0] }),
          },
        };
  return planRun(enter({ ...loaded, scenario: { ...scenario, ...changes } }, own), seed, {
    recovers: false,
  });
}

export async function play(plan: Plan, match: Match): Promise<Played> {
  const arena = arenaOf(plan.worldModule);
  const simulation = new Simulation(plan);
  const { outcome, violations } = await simulation.complete();
  const { forfeits } = simulation.monitor;
  const scores = match.seats.map((name) =>
    forfeits.has(name) && arena.seat === 'bots' ? Infinity : arena.score(outcome, name),
  );
  // A strategy in the server's seat may well wreck robots, and its score shows that.
  const broken = arena.seat === 'bots' && forfeits.size === 0 ? violations[0] : undefined;
  return {
    ...match,
    scores,
    forfeits,
    violation: broken && `${broken.invariant}: ${broken.detail}`,
  };
}
