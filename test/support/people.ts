import { PERSON, withPerson } from '../../src/lab/person.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { load } from './runs.js';

/** People who come to a world in memory, three seconds apart. Each is a scenario's entry of `bots`. */
export async function meeting(world, people, { settings = {}, hasDefaultName = true } = {}) {
  const { worldModule } = await import(`../../src/bots/${world}/index.ts`);
  const bots = people.map((person, n) => ({ bot: PERSON, at: `${3 * n}s`, ...person }));
  const loaded = await load(withPerson(worldModule, hasDefaultName), {
    settings,
    bots,
    limit: '1h',
  });
  const simulation = new Simulation(planRun(loaded, 1));
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  const wait = (ms) => {
    const endMs = simulation.nowMs + ms;
    while (simulation.nowMs < endMs && simulation.step());
  };
  wait(3000 * people.length);
  const personOf = ({ name }) => {
    const { host, controls } = simulation.run.running.get(name);
    const lines = () => controls.scene()[0].lines;
    return {
      controls,
      lines,
      screen: () => lines().map(({ from, text }) => (from ? `${from}: ${text}` : text)),
      /** Types a line, lets time pass, and gives the answer. */
      type(line, waitMs = 2000) {
        let answer;
        host.guard(() => (answer = controls.command(line)));
        wait(waitMs);
        return answer;
      },
    };
  };
  return { people: people.map(personOf), simulation, entries, wait };
}
