import { assign, createActor, setup } from 'xstate';
import { EventQueue } from '../src/actors/event-queue.js';
import { Simulation } from '../src/lab/run/simulation.js';
import { inTurns, report, timed } from './support/measure.js';
import { planOf, timeRun } from './support/simulations.js';

const TRANSITIONS = 200_000;

const bare = setup({ guards: { counts: ({ event }) => event.n >= 0 } }).createMachine({
  context: { sum: 0 },
  initial: 'waiting',
  states: {
    waiting: {
      after: { 1000: 'late' },
      on: {
        tick: {
          guard: 'counts',
          target: 'waiting',
          reenter: true,
          actions: assign({ sum: ({ context, event }) => context.sum + event.n }),
        },
      },
    },
    late: {},
  },
});

async function bareMicros() {
  const queue = new EventQueue();
  const clock = {
    setTimeout: (run, ms) => queue.after(ms, run),
    clearTimeout: (timer) => timer.cancel(),
  };
  const actor = createActor(bare, { clock }).start();
  const { ms } = await timed(() => {
    for (let n = 0; n < TRANSITIONS; n++) actor.send({ type: 'tick', n });
  });
  return (1000 * ms) / TRANSITIONS;
}

const robots = (count) => async () =>
  (await timeRun(await planOf('psi', { net: 'lan', count }))).microsPerEvent;

/** With every robot connected and on its way. */
async function kilobytesEach(count) {
  const used = () => {
    globalThis.gc();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const plan = await planOf('psi-trials', { count });
  const before = used();
  const simulation = new Simulation(plan);
  while (simulation.nowMs < 30) simulation.step();
  const bytes = used() - before;
  const sessions = simulation.run.running.get('server').host.actors.size;
  if (sessions !== count) throw new Error(`only ${sessions} sessions were open`);
  return bytes / count / 1000;
}

await robots(200)();
const [baseline, few, many] = await inTurns(3, bareMicros, robots(500), robots(5000));
const event = { what: 'A psi event, 5,000 robots', unit: 'µs', figure: many };
report({ ...event, baseline, against: 'a bare XState transition' });
report({ ...event, baseline: few, against: '500 robots', atMost: 1.3 });
report({
  what: 'A robot and its session, of 10,000',
  unit: 'kB',
  figure: await kilobytesEach(10_000),
  atMost: 30,
});
