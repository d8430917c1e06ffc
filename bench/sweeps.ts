// Seeds a second in the three games. OTHER names another built clone: the two then take turns on
// that clone's scenario files, which shows what a change has gained.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { inTurns, report, timed } from './support/measure.js';
import { BIN } from './support/servers.js';

const { OTHER } = process.env;
const SEEDS = { psi: 800, 'robot-world': 250, labyrinth: 600 };

for (const [world, seeds] of Object.entries(SEEDS)) {
  const scenario = join(OTHER ?? '.', 'sims', `${world}.yaml`);
  const words = [
    'sweep',
    scenario,
    '--net',
    'lossy',
    '--jobs',
    '1',
    '--seeds',
    `1..${seeds}`,
    '--json',
  ];
  const events = {};
  const rateOf = (bin) => async () => {
    const { ms, value } = await timed(() => execFileSync(process.execPath, [bin, ...words]));
    events[bin] = JSON.parse(value).outcomes.events.mean;
    return (1000 * seeds) / ms;
  };
  const other = OTHER && join(OTHER, BIN);
  const [figure, baseline] = await inTurns(5, rateOf(BIN), ...(other ? [rateOf(other)] : []));
  const shared = { what: world, against: 'the other build' };
  report({ ...shared, unit: 'seeds/s', figure, baseline });
  report({
    ...shared,
    unit: 'events/s',
    figure: figure * events[BIN],
    baseline: other && baseline * events[other],
  });
}
