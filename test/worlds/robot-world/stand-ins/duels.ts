import { worldModule } from '../../../../src/bots/robot-world/index.js';
import { Simulation } from '../../../../src/lab/run/simulation.js';
import { loadScenario } from '../../../../src/lab/scenario/load.js';
import { planRun } from '../../../../src/lab/scenario/plan.js';
import { RIVALS } from './rivals.js';

const { arena } = worldModule;

/** How `first` fares against `second` in the arena's scenario, from both seats on each seed. */
export async function duels(first, second, from, to, strategies = RIVALS) {
  const own = Object.entries(strategies).map(([name, strategy]) => [name, arena.harness(strategy)]);
  const bots = { ...worldModule.bots, ...Object.fromEntries(own) };
  const loaded = { ...(await loadScenario(arena.scenario)), worldModule: { ...worldModule, bots } };
  const pair = [
    { bot: first, name: 'first' },
    { bot: second, name: 'second' },
  ];
  const tally = { won: 0, lost: 0, drawn: 0, onPoints: 0 };
  for (let seed = from; seed <= to; seed++) {
    for (const seats of [pair, pair.toReversed()]) {
      const plan = planRun({ ...loaded, scenario: { ...loaded.scenario, bots: seats } }, seed);
      const { outcome, violations } = new Simulation(plan).finish();
      if (violations[0]) throw new Error(`seed ${seed}: ${violations[0].detail}`);
      tally[{ first: 'won', second: 'lost' }[outcome.winner] ?? 'drawn']++;
      if (outcome.winner === 'first' && outcome.survivors > 1) tally.onPoints++;
    }
  }
  return tally;
}
