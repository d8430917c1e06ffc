import { Simulation } from '../src/lab/run/simulation.js';
import { inTurns, report, timed } from './support/measure.js';
import { planOf } from './support/simulations.js';

const ROUNDS = 5;
const SEEDS = 20;

/** The time for an event, over some seeds of a bundled scenario. */
async function measureOf(name, overrides = {}, seeds = SEEDS) {
  const plans = await Promise.all(
    Array.from({ length: seeds }, (_, n) => planOf(name, overrides, n + 1)),
  );
  return async () => {
    const { ms, value: results } = await timed(() =>
      plans.map((plan) => new Simulation(plan).finish()),
    );
    if (results.some(({ ok }) => !ok)) throw new Error(`${name} broke an invariant`);
    return (1000 * ms) / results.reduce((sum, { events }) => sum + events, 0);
  };
}

const WORLDS = ['simp', 'udp-p2p', 'udp-chat'];
const measures = await Promise.all(['psi', ...WORLDS].map((name) => measureOf(name)));
const [baseline, ...figures] = await inTurns(ROUNDS, ...measures);
for (const [n, figure] of figures.entries()) {
  report({
    what: `an event of ${WORLDS[n]}`,
    unit: 'µs',
    figure,
    baseline,
    against: 'psi',
    atMost: 2,
  });
}

const [few, many] = await inTurns(
  3,
  await measureOf('udp-chat', { count: 12 }, 10),
  await measureOf('udp-chat', { count: 96 }, 1),
);
report({
  what: 'an event of udp-chat with 96 users and their chats',
  unit: 'µs',
  figure: many,
  baseline: few,
  against: 'with 12',
  atMost: 1.5,
});
