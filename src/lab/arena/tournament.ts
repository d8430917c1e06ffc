import { Random } from '../../actors/random.js';
import { Simulation } from '../run/simulation.js';
import { planRun, type Loaded, type Plan } from '../scenario/plan.js';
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

/** Every pair on every seed, once from each seat. An entrant in the server's seat plays alone. */
export function* schedule(
  names: readonly string[],
  seat: 'bots' | 'server',
  from: number,
  to: number,
): Generator<Match> {
  const lineups =
    seat === 'server'
      ? names.map((name) => [name])
      : names.flatMap((a) => names.filter((b) => b !== a).map((b) => [a, b]));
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
