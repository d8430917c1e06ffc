import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun, runInfoOf } from '../../src/lab/scenario/plan.js';
import { load, simulate } from './runs.js';

const isTraffic = ({ type }) => type !== 'note' && type !== 'finish';

/** What is left of a journal when some of the programs are somebody else's. */
export const PARTS = {
  'with no notes': isTraffic,
  'of the server alone': (entry) => isTraffic(entry) && entry.host === 'server',
  'of the clients alone': (entry) => isTraffic(entry) && entry.host !== 'server',
};

/** The invariants that seed 1 breaks, for a checker that sees only the entries to `keep`. */
export async function brokenIn(worldModule, scenario, keep) {
  const runInfo = runInfoOf(planRun(await load(worldModule, scenario), 1), false);
  const { entries, virtualMs } = await simulate(worldModule, scenario, { seed: 1 });
  return judge(worldModule, runInfo, entries.filter(keep), virtualMs);
}

/** The invariants that these entries break. */
export function judge({ world }, runInfo, entries, endMs = entries.at(-1).t) {
  const broken = new Set();
  const checker = world.invariants(
    runInfo,
    (invariant) => broken.add(invariant),
    () => {},
  );
  for (const entry of entries) checker.see(entry);
  checker.end(endMs);
  return [...broken];
}

/** The first violation in ten seeds. */
export async function firstViolation(worldModule, scenario) {
  const loaded = await load(worldModule, scenario);
  for (let seed = 1; seed <= 10; seed++) {
    const [violation] = new Simulation(planRun(loaded, seed)).finish().violations;
    if (violation) return violation;
  }
}
