// The habits that every world keeps, and that no lint rule can see.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { override } from '../../src/lab/scenario/overrides.js';
import { planRun } from '../../src/lab/scenario/plan.js';

const SLOTS = {
  worlds: [
    'index',
    'settings',
    'codec',
    'notes',
    'rules',
    'server',
    'invariants',
    'view',
    'checks',
  ],
  bots: ['index', 'client', 'behaviours', 'player', 'arena', 'entrant'],
};
const WORLDS = Object.keys(CATALOGUE);
const SCENARIOS = readdirSync('sims').flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
/** Enough for every machine of a bundled scenario to have begun, or to be well under way. */
const STEPS = process.env.SLOW ? 3000 : 600;

test.each(WORLDS)('%s has nothing but the slots of a world', (name) => {
  for (const [layer, slots] of Object.entries(SLOTS)) {
    const entries = readdirSync(`src/${layer}/${name}`).map((entry) => entry.replace(/\.ts$/, ''));
    expect(slots).toEqual(expect.arrayContaining(entries));
  }
});

test.each(WORLDS)('%s repeats by seed, and another seed gives another run', async (name) => {
  const loaded = override(await loadScenario(name), { net: 'hostile' });
  const digestOf = (seed) => {
    const simulation = new Simulation(planRun(loaded, seed));
    while (simulation.steps < STEPS && simulation.step());
    return simulation.monitor.result().digest;
  };
  const [first, other, again] = [7, 8, 7].map(digestOf);
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

/** Besides plain data: bytes, seeded numbers, secret settings, and the state that sessions share. */
const OPAQUE = /^(Buffer|Uint8Array|RegExp|Random|Secret|\w*(Server|Node)State)$/;

/** Freezes plain data through and through, and collects the classes of whatever else it meets. */
function freeze(value, seen, classes) {
  if (typeof value !== 'object' || value === null || seen.has(value)) return;
  seen.add(value);
  const kind = value.constructor?.name ?? 'Object';
  if (kind === 'Map' || kind === 'Set') {
    for (const method of ['set', 'add', 'delete', 'clear']) {
      if (!Object.hasOwn(value, method)) Object.defineProperty(value, method, { value: undefined });
    }
    for (const each of value.values()) freeze(each, seen, classes);
  } else if (kind === 'Object' || kind === 'Array') {
    for (const each of Object.values(Object.freeze(value))) freeze(each, seen, classes);
  } else if (!OPAQUE.test(kind)) {
    classes.add(kind || 'a generator');
  }
}

test.each(SCENARIOS)('in %s every context is plain data that nothing mutates', async (name) => {
  const simulation = new Simulation(planRun(await loadScenario(name), 1));
  const { run, monitor } = simulation;
  const [seen, classes, busy] = [new WeakSet(), new Set(), new Set()];
  run.entry$.subscribe(({ host }) => busy.add(host));
  while (simulation.steps < STEPS && simulation.step()) {
    for (const host of busy) {
      for (const actor of run.running.get(host)?.host.actors.keys() ?? []) {
        freeze(actor.getSnapshot().context, seen, classes);
      }
    }
    busy.clear();
  }
  expect([...classes]).toEqual([]);
  expect(monitor.result().violations).toEqual([]);
});
