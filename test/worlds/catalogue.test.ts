// What must hold for each world in the catalogue, whatever it is about.
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.js';
import { RunMonitor } from '../../src/lab/run/monitor.js';
import { loadScenario } from '../../src/lab/scenario/load.js';
import { planRun, runInfoOf } from '../../src/lab/scenario/plan.js';
import { entrySchema } from '../../src/lab/trace/format.js';
import { fromJson, toJson } from '../../src/lab/trace/json.js';
import { Timeline } from '../../src/ui/dashboard/timeline.js';
import { Watching } from '../../src/ui/dashboard/watching.js';
import { driving } from '../support/screens.js';

test.each(Object.keys(CATALOGUE))(
  '%s can be watched for 15 s, holds, and tells the same from its trace',
  async (name) => {
    const plan = planRun(await loadScenario(name), 1);
    const timeline = new Timeline(plan);
    const fromTrace = new RunMonitor(plan, runInfoOf(plan, false));
    timeline.run.entry$.subscribe((entry) =>
      fromTrace.see(entrySchema.parse(fromJson(toJson(entry)))),
    );
    const { wait, press, frame } = driving(new Watching(timeline));
    while (!timeline.isOver) {
      wait(3000);
      press('down');
      expect(frame().split('\n')).toHaveLength(24);
    }
    const { violations, virtualMs, outcome } = timeline.monitor.result();
    expect(violations).toEqual([]);
    expect(virtualMs / plan.pace).toBeGreaterThanOrEqual(15_000);
    expect(fromTrace.result()).toMatchObject({ outcome, violations: [] });
  },
);
