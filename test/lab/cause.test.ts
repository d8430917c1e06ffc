import { expect, test } from 'vitest';
import { Simulation } from '../../src/lab/run/simulation.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { describeRow } from '../../src/lab/story/row.js';
import { Story } from '../../src/lab/story/story.js';

async function causeIn(name) {
  const loaded = await loadScenario(name);
  const simulation = new Simulation(planRun(loaded, loaded.scenario.seed ?? 1));
  const story = Story.of(simulation);
  const { earlier, rows } = story.causeOf(simulation.finish().violations[0]);
  return [...earlier, ...rows]
    .map((row) => describeRow(loaded.worldModule.world, row))
    .map(({ who, fault, what }) => `${who} [${fault ?? ''}] ${what}`)
    .join('\n');
}

test.each([
  ['simp-late-copy', /\[duplicated\][^]*\[arrives as a copy, sent at 0\.\d+\]/],
  ['udp-p2p-late-fragment', /\[arrives (late|as a copy), sent at/],
  ['ivcm-late-duplicate', /\[arrives as a copy, sent at/],
  ['nmp-count-to-infinity', /cleo \[\] crashes/],
  ['rooms-json-namesake', /→ server \[\] private \w+ bob#/],
])('the cause of the violation in flaws/%s is among its rows', async (name, cause) => {
  expect(await causeIn(`flaws/${name}`)).toMatch(cause);
});
