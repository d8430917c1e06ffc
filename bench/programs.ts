import { load } from '../src/lab/library/options.js';
import { Simulation } from '../src/lab/run/simulation.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { inTurns, report, timed } from './support/measure.js';

const KEY_VALUE = {
  server: 'examples/key-value/server.ts {port}',
  clients: ['examples/key-value/client.ts {host} {port}'],
  count: 200,
};

/** The whole run counts, with the start of each program. */
async function microsPerEvent(name, options) {
  const loaded = await load(name, { net: 'lan', ...options });
  return async () => {
    const { ms, value } = await timed(() => new Simulation(planRun(loaded, 1)).complete());
    if (!value.ok) throw new Error(`${name} broke ${value.violations[0].invariant}`);
    return (1000 * ms) / value.events;
  };
}

const [baseline, server, pair] = await inTurns(
  5,
  await microsPerEvent('psi', { count: 500 }),
  await microsPerEvent('psi', { count: 500, server: 'examples/psi-server/server.mjs {port}' }),
  await microsPerEvent('raw', KEY_VALUE),
);
const event = { unit: 'µs', baseline, against: 'psi with its own server', atMost: 2 };
report({ ...event, what: 'A psi event, with a Node program as the server', figure: server });
report({ ...event, what: 'An event among 201 Node programs', figure: pair });
