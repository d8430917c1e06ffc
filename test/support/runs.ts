import { LiveRun } from '../../src/lab/run/live.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { adoptScenario, loadScenario } from '../../src/lab/scenario/load.js';
import { override } from '../../src/lab/scenario/overrides.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { checkInMemory } from './checks.js';

/** A bundled scenario by name, or one written in the test, with `net`, `settings` or `count` changed. */
export async function load(worldModule, scenario, overrides = {}) {
  const loaded =
    typeof scenario === 'string'
      ? await loadScenario(scenario, worldModule)
      : await adoptScenario(
          'test',
          { world: worldModule.world.name, ...scenario },
          '.',
          worldModule,
        );
  return override(loaded, overrides);
}

/** The result of one run in memory, with its journal as `entries`. */
export async function simulate(worldModule, scenario, { seed, ...overrides } = {}) {
  const loaded = await load(worldModule, scenario, overrides);
  const simulation = new Simulation(planRun(loaded, seed ?? loaded.scenario.seed ?? 1));
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  return { ...simulation.finish(), entries, reporter: simulation.monitor.reporter };
}

/** The failed runs among seeds 1 to `seeds`, on the hostile network unless told otherwise. */
export async function failures(worldModule, scenario, seeds, overrides = {}) {
  const loaded = await load(worldModule, scenario, { net: 'hostile', ...overrides });
  return Array.from({ length: seeds }, (_, n) => new Simulation(planRun(loaded, n + 1)).finish())
    .filter(({ ok }) => !ok)
    .map(({ seed, violations }) => ({ seed, ...violations[0] }));
}

/** The result of one run over loopback, in real time. */
export async function onSockets(worldModule, scenario, { seed = 1, ...overrides } = {}) {
  const live = await LiveRun.onLoopback(
    planRun(await load(worldModule, scenario, overrides), seed),
  );
  live.begin();
  await live.ended;
  return live.watch().result();
}

/** The same world with another server, such as one with a planted bug. */
export function withServer(worldModule, server) {
  return { ...worldModule, world: { ...worldModule.world, server } };
}

/** The checks that the world's server fails in memory. */
export async function failedChecks(worldModule, options) {
  return (await checkInMemory(worldModule, options)).filter(({ status }) => status === 'failed');
}

/** Talks to the world's server in memory, as a check does, and throws if the script fails. */
export async function converse(worldModule, run, settings = {}) {
  const checks = async () => [{ id: 'test', rule: 'test', timeoutMs: 3_600_000, run }];
  const results = await checkInMemory(
    { ...worldModule, world: { ...worldModule.world, checks } },
    { settings },
  );
  const bad = results.find(({ status }) => status !== 'passed');
  if (bad)
    throw new Error(
      [`expected ${bad.expected}, got ${bad.got}`, ...(bad.transcript ?? [])].join('\n'),
    );
}
