import { Simulation } from '../lab/run/simulation.js';
import type { Plan } from '../lab/scenario/plan.js';
import { Story } from '../lab/story/story.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import { tracing, writeOutput } from './files.js';
import { logStderr } from './live.js';
import type { SharedOptions } from './options.js';
import { print, printJson } from './output.js';
import type { PageFile } from './page.js';
import { reportOf } from './report.js';
import { screenFor, watchTimeline } from './watch.js';

/** One match of the arena, in the dashboard or as a report. */
export async function showMatch(
  plan: Plan,
  options: SharedOptions,
  page?: PageFile,
): Promise<void> {
  const { trace, json } = options;
  const screen = screenFor(options);
  if (trace !== undefined) writeOutput(trace, '');
  const watched = screen && (await watchTimeline(new Timeline(plan), screen));
  // The viewer may have rewound, so the files come from one more run, without the dashboard.
  if (screen && (!watched || (trace ?? page) === undefined)) return;
  const simulation = new Simulation(plan, { interventions: watched?.interventions });
  const story = Story.of(simulation);
  page?.follow(simulation);
  if (!screen) logStderr(simulation.run);
  const result = await tracing(simulation.run, trace, 'sim', () => simulation.complete());
  if (screen) return;
  process.exitCode = Number(!result.ok);
  if (json) printJson(result);
  else print(reportOf(story));
}
