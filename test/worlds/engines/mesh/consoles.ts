import { Simulation } from '../../../../src/lab/run/simulation.js';
import { planRun } from '../../../../src/lab/scenario/plan.js';
import { load } from '../../../support/runs.js';

export const PHOTO = Buffer.from(Array.from({ length: 3000 }, (_, n) => n % 251));

const readFile = (path) =>
  path === 'my photo.png' ? { name: path, bytes: PHOTO } : `cannot read ${path}`;

/** A run in which each bot of the kind `person` is a player, at whose console the test types. */
export async function atConsoles(worldModule, scenario) {
  const person = {
    summary: '',
    start(host, config) {
      const pulse = () => host.clock.after(50, pulse);
      pulse();
      return worldModule.player.start(host, { ...config, readFile });
    },
  };
  const withPerson = { ...worldModule, bots: { ...worldModule.bots, person } };
  const simulation = new Simulation(
    planRun(await load(withPerson, { limit: '1h', ...scenario }), 1),
  );
  const { run, monitor } = simulation;
  const files = [];
  run.entry$.subscribe((entry) => entry.type === 'file' && files.push(entry));
  const wait = (ms) => {
    for (const endMs = simulation.nowMs + ms; simulation.nowMs < endMs;) simulation.step();
  };
  const scene = (name) => run.running.get(name).controls.scene();
  wait(1500);
  return {
    monitor,
    files,
    wait,
    scene,
    screen: (name) =>
      scene(name)[0].lines.map(({ from, text }) => (from ? `${from}: ${text}` : text)),
    type(name, line, waitMs = 500) {
      const { host, controls } = run.running.get(name);
      let answer;
      host.guard(() => (answer = controls.command(line)));
      wait(waitMs);
      return answer;
    },
  };
}

export const people = (...names) => names.map((name) => ({ bot: 'person', name }));
