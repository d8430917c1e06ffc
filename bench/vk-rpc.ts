// Small plain requests over loopback, 100 in flight. Client and server share this process, in the
// world and in the baselines alike.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { crc32 } from 'node:zlib';
import { worldModule } from '../src/bots/vk-rpc/index.js';
import { LiveRun } from '../src/lab/run/live.js';
import { loadSide, planServer } from '../src/lab/run/online.js';
import { botAddresses } from '../src/lab/run/socket-environment.js';
import { planRun } from '../src/lab/scenario/plan.js';
import { inTurns, report, timed } from './support/measure.js';

const CALLS = 100_000;
const IN_FLIGHT = 100;
/** As long as the body of an echo of 16 bytes, with its query id and time-out. */
const BODY = Buffer.alloc(44);
const LOOPBACK = { host: '127.0.0.1', port: 0 };

async function world() {
  const server = LiveRun.online(planServer(worldModule, {}, 1), () => LOOPBACK, '.');
  const address = await new Promise((resolve) => {
    const listening = server.run.entry$.subscribe((entry) => {
      if (entry.type !== 'listen') return;
      listening.unsubscribe();
      resolve(entry.address);
    });
    server.begin();
  });
  const settings = { calls: CALLS, inFlight: IN_FLIGHT };
  const plan = planRun(loadSide(worldModule, { settings, bots: [{ bot: 'echo' }] }, [address]), 1);
  const bot = LiveRun.online(plan, botAddresses(plan, address), '.');
  const { ms } = await timed(() => (bot.begin(), bot.ended));
  server.stop();
  await server.ended;
  const [verdict] = bot.run.verdicts.values();
  if (!verdict.ok) throw new Error(verdict.text);
  return (1000 * CALLS) / ms;
}

/** Length, sequence number, type, body and checksum, all checked; and nothing else. */
function framed(socket, corked, onBody) {
  let [held, readSeq, writeSeq] = [Buffer.alloc(0), 0, 0];
  socket.setNoDelay(true).on('data', (chunk) => {
    held = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    if (corked) socket.cork();
    while (held.length >= 4 && held.length >= held.readUInt32LE(0)) {
      const end = held.readUInt32LE(0) - 4;
      const sound = crc32(held.subarray(0, end)) === held.readUInt32LE(end);
      if (!sound || held.readUInt32LE(4) !== readSeq++) throw new Error('a bad frame');
      onBody(held.subarray(12, end));
      held = held.subarray(end + 4);
    }
    if (corked) socket.uncork();
  });
  return (body) => {
    const frame = Buffer.allocUnsafe(body.length + 16);
    frame.writeUInt32LE(frame.length, 0);
    frame.writeUInt32LE(writeSeq++, 4);
    frame.writeUInt32LE(1, 8);
    frame.set(body, 12);
    frame.writeUInt32LE(crc32(frame.subarray(0, -4)), frame.length - 4);
    socket.write(frame);
  };
}

async function bare(corked) {
  const server = createServer((socket) => {
    const send = framed(socket, corked, (body) => send(body));
  });
  await once(server.listen(LOOPBACK), 'listening');
  const socket = connect(server.address().port, LOOPBACK.host);
  let answers = 0;
  const send = framed(socket, corked, () => {
    if (++answers === CALLS) socket.end();
    else if (answers + IN_FLIGHT <= CALLS) send(BODY);
  });
  const { ms } = await timed(() => {
    for (let n = 0; n < IN_FLIGHT; n++) send(BODY);
    return once(socket, 'close');
  });
  server.close();
  return (1000 * CALLS) / ms;
}

const [figure, plain, corked] = await inTurns(
  3,
  world,
  () => bare(false),
  () => bare(true),
);
const what = 'small plain requests';
const unit = 'a second';
report({ what, unit, figure, baseline: plain, against: 'a bare echo', atLeast: 0.3 });
report({ what, unit, figure, baseline: corked, against: 'a bare echo that writes once a read' });
