import { inTurns, report } from './support/measure.js';
import { planOf, timeRun } from './support/simulations.js';

const NODES = 100;

/** A minute from a cold start, with chat and a crash. */
async function speed() {
  const plan = await planOf('p2p-cp-random', { count: NODES });
  const { ms, result } = await timeRun(plan);
  return (1000 * result.events) / ms;
}

const [figure] = await inTurns(3, speed);
report({ what: `A p2p-cp mesh of ${NODES} nodes`, unit: 'events/s', figure });
