import { Simulation } from '../src/lab/run/simulation.js';
import { report, timed } from './support/measure.js';
import { planOf } from './support/simulations.js';

const GAMES = 100;

/** One game takes milliseconds, so many are timed together. */
async function play(firstSeed) {
  const seeds = Array.from({ length: GAMES }, (_, n) => firstSeed + n);
  const plans = await Promise.all(seeds.map((seed) => planOf('labyrinth', {}, seed)));
  const { ms, value: results } = await timed(() =>
    plans.map((plan) => new Simulation(plan).finish()),
  );
  const broken = results.find(({ ok }) => !ok);
  if (broken) throw new Error(`seed ${broken.seed} broke ${broken.violations[0].invariant}`);
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  return { ms, virtualMs: total('virtualMs'), events: total('events') };
}

await play(1 + GAMES); // Warms the compiler up.
const { ms, virtualMs, events } = await play(1);

report({
  what: `Virtual time in ${GAMES} bundled games`,
  unit: 'ms',
  figure: virtualMs,
  baseline: ms,
  against: 'wall time',
  atLeast: 1000,
});
report({ what: 'Time for a delivered event', unit: 'µs', figure: (1000 * ms) / events });
