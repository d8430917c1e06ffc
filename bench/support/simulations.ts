import { Simulation } from '../../src/lab/run/simulation.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { override } from '../../src/lab/scenario/overrides.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { timed } from './measure.js';

export async function planOf(name, overrides = {}, seed = 1) {
  return planRun(override(await loadScenario(name), overrides), seed);
}

/** Runs a plan as `sim` does, with its invariants and digest. */
export async function timeRun(plan) {
  const { ms, value: result } = await timed(() => new Simulation(plan).finish());
  if (!result.ok) throw new Error(`${plan.name} broke ${result.violations[0].invariant}`);
  return { ms, result, microsPerEvent: (1000 * ms) / result.events };
}
