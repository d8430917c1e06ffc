// The real dashboard, through Ink, on a stand-in terminal. MINUTES sets how long memory is watched.
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadScenario } from '../src/lab/scenario/load.js';
import { override } from '../src/lab/scenario/overrides.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { present } from '../src/ui/dashboard/terminal.js';
import { Timeline } from '../src/ui/dashboard/timeline.js';
import { Watching } from '../src/ui/dashboard/watching.js';
import { median, report } from './support/measure.js';

const MINUTES = Number(process.env.MINUTES ?? 10);
const KEY_EVERY_MS = 470;

const keyboard = Object.assign(new PassThrough(), {
  isTTY: true,
  setRawMode() {},
  ref() {},
  unref() {},
});
Object.defineProperty(process, 'stdin', { value: keyboard });
const screen = Object.assign(new PassThrough(), { isTTY: true, columns: 120, rows: 40 });

const loaded = override(await loadScenario('psi'), { count: 1000 });
const view = new Watching(new Timeline(planRun(loaded, 1)), loaded);
const shown = present(view, screen);
let onOutput = () => undefined;
screen.on('data', (bytes) => onOutput(String(bytes)));

function heapMegabytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

/** From the moment that the key is due, however busy the process is then, to the frame that shows it. */
async function keyMs(raw) {
  const due = performance.now() + KEY_EVERY_MS;
  await sleep(KEY_EVERY_MS);
  const answered = new Promise(
    (resolve) =>
      (onOutput = (text) =>
        text.includes('Traffic') && text.includes(', raw') === raw && resolve()),
  );
  keyboard.write('b');
  await answered;
  return performance.now() - due;
}

const [delays, heaps] = [[], []];
await sleep(2000);
for (const end = performance.now() + MINUTES * 60_000; performance.now() < end;) {
  delays.push(await keyMs(delays.length % 2 === 0));
  // Each lap is the busy start of a new seed, so that no frame is ever drawn twice.
  if (view.show.nowMs < 2000) continue;
  heaps.push(heapMegabytes());
  keyboard.write('n');
}
keyboard.write('q');
await shown;

delays.sort((a, b) => a - b);
report({
  what: `A key with 1,000 robots, median of ${delays.length}`,
  unit: 'ms',
  figure: median(delays),
  atMost: 100,
});
report({
  what: 'The same, 95th percentile',
  unit: 'ms',
  figure: delays[Math.floor(0.95 * delays.length)],
  atMost: 100,
});
report({
  what: `Heap after ${MINUTES} minutes`,
  unit: 'MB',
  figure: heaps.at(-1),
  baseline: heaps[0],
  against: 'after the first lap',
  atMost: 1.1,
});
