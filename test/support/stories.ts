import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun, runInfoOf } from '../../src/lab/scenario/plan.js';
import { load } from './runs.js';

/** Runs a scenario. The result gives the notable events of a reporter that sees all members, or some. */
export async function retold(worldModule, scenario) {
  const loaded = await load(worldModule, scenario);
  const plan = planRun(loaded, loaded.scenario.seed ?? 1);
  const simulation = new Simulation(plan);
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  simulation.finish();
  const runInfo = runInfoOf(plan, false);
  return (isSeen) => {
    const members = runInfo.members.filter(isSeen ?? (() => true));
    const hosts = new Set(members.map(({ name }) => name));
    const reporter = worldModule.world.reporter({ ...runInfo, members });
    const texts = [];
    reporter.notable$.subscribe(({ text }) => texts.push(text));
    for (const entry of entries) if (hosts.has(entry.host)) reporter.see(entry);
    return texts;
  };
}

/** The server, or in a world of peers one of them. */
export const AT_FIRST = (_, index) => index === 0;
export const AT_BOTS = ({ bot }) => bot !== undefined;
