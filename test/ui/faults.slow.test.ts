import { expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { planRun } from '../../src/lab/scenario/plan.js';

const fault = (kind, host = '') => ({ type: 'fault', fault: kind, host });
const cutting = (type, host) => ({ type, cut: { from: [host] } });

/** Each pair is done a tenth and a fifth of the way through the run. */
const FAULTS = {
  'a worse network': () => [[fault('worsen'), fault('worsen')], [fault('calm')]],
  'a reset': (host) => [[fault('reset', host)], []],
  'a crash': (host) => [[fault('crash', host)], [fault('restart', host)]],
  'a cut': (host) => [[cutting('partition', host)], [cutting('heal', host)]],
};

test.each(Object.keys(CATALOGUE))(
  'in %s a fault by hand is not blamed on sound programs',
  async (name) => {
    const plan = planRun(await loadScenario(name), 1);
    const { virtualMs } = new Simulation(plan).finish();
    const hosts = [plan.roles[0].name, plan.roles.at(-1).name];
    const broken = [];
    for (const [what, stagesFor] of Object.entries(FAULTS)) {
      for (const host of what === 'a worse network' ? [''] : hosts) {
        const simulation = new Simulation(plan);
        for (const [n, actions] of stagesFor(host).entries()) {
          await simulation.advance(() => simulation.nowMs > ((n + 1) * virtualMs) / 10);
          for (const action of actions)
            if (!simulation.interventions.objectionTo(action)) simulation.intervene(action);
        }
        const [violation] = simulation.finish().violations;
        if (violation) broken.push(`${what} ${host}: ${violation.invariant}: ${violation.detail}`);
      }
    }
    expect(broken).toEqual([]);
  },
);
