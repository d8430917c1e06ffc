import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from '../../src/lab/library/options.js';
import { Simulation } from '../../src/lab/run/simulation.js';
import { planRun } from '../../src/lab/scenario/plan.js';
import { scratch } from './processes.js';

/** Writes a file into a fresh folder, and gives its path. */
export function written(name, source) {
  const path = join(scratch(), name);
  writeFileSync(path, source);
  return path;
}

export const ECHO = `import { createServer } from 'node:net';
createServer((socket) => socket.on('error', () => {}).pipe(socket)).listen(process.env.PORT);`;

/** A run's result, with its journal and what its hosts printed. */
export async function journalled(scenario, options, seed = 1) {
  const simulation = new Simulation(planRun(await load(scenario, options), seed));
  const entries = [];
  simulation.run.entry$.subscribe((entry) => entries.push(entry));
  const result = await simulation.complete();
  const printed = entries.flatMap((entry) => (entry.type === 'log' ? entry.text : []));
  return { ...result, entries, printed };
}
