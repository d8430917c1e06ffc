import { STANDARD_KIT } from '../src/bots/robot-world/client/index.js';
import { worldModule } from '../src/bots/robot-world/index.js';
import { MemoryEnvironment } from '../src/lab/run/memory-environment.js';
import { planServer } from '../src/lab/run/online.js';
import { Run } from '../src/lab/run/run.js';
import { encodeRequest } from '../src/worlds/robot-world/codec/requests.js';
import { inTurns, report, timed } from './support/measure.js';

const REQUESTS = 10_000;

/** A server in memory with this many robots, and a measure of what some orders cost there. */
function worldOf(robots) {
  const plan = planServer(worldModule, { size: 201, obstacles: 0, pits: 0 }, 1);
  const environment = new MemoryEnvironment(plan, () => {});
  const run = new Run(plan, environment);
  const settle = () => environment.clock.runUntil(environment.clock.now() + 100);
  let [connection, replies] = [undefined, 0];
  run.entry$.subscribe(
    ({ type, message }) => type === 'sent' && message.type === 'ok' && replies++,
  );
  run.begin();
  settle();
  const { net } = environment.equip('client', run.running.get('server').host.random);
  net.connect(environment.addressOf('server')).subscribe((opened) => {
    connection = opened;
    connection.data$.subscribe();
  });
  settle();
  const sendAll = (lines) => {
    replies = 0;
    for (const line of lines) {
      connection.write(line);
      settle();
    }
    if (replies !== lines.length) throw new Error(`${lines.length - replies} requests failed`);
  };
  const requests = (count, make) => Array.from({ length: count }, (_, n) => encodeRequest(make(n)));
  sendAll(
    requests(robots, (n) => ({ type: 'launch', robot: `r${n}`, kind: 'tank', ...STANDARD_KIT })),
  );
  return (order) => {
    // Every robot in turn, so that a large world does not profit from a warm cache.
    const lines = requests(REQUESTS, (n) => ({
      robot: `r${n % robots}`,
      ...order(Math.floor(n / robots)),
    }));
    return async () => (1000 * (await timed(() => sendAll(lines))).ms) / REQUESTS;
  };
}

const [few, many] = [worldOf(10), worldOf(1000)];
for (const [what, order] of [
  ['look', () => ({ type: 'look' })],
  ['move', (round) => ({ type: round % 2 ? 'back' : 'forward', steps: 3 })],
]) {
  const [baseline, figure] = await inTurns(5, few(order), many(order));
  report({
    what: `A ${what} among 1,000 robots`,
    unit: 'µs',
    figure,
    baseline,
    against: 'among 10',
    atMost: 1.3,
  });
}
