// Every TCP server under 10,000 connections: how many it holds, and whether the memory comes back.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { CATALOGUE } from '../src/catalogue.js';
import { loadWorld } from '../src/lab/scenario/load.js';
import { report } from './support/measure.js';
import { BIN, serving } from './support/servers.js';

const CROWD = 10_000;
const AT_ONCE = 200;
const HEAP =
  'data:text/javascript,process.on("SIGUSR2",()=>{gc();console.error("heap",process.memoryUsage().heapUsed)})';
/** A PSI robot that says nothing is dropped after a second, and one that recharges after five. */
const KEEP_ALIVE = { psi: ['RECHARGING\x07\b', 'FULL POWER\x07\bRECHARGING\x07\b'] };

async function heapMegabytes({ child }) {
  const answer = new Promise((resolve) =>
    child.stderr.on(
      'data',
      (bytes) => /heap (\d+)/.test(bytes) && resolve(/heap (\d+)/.exec(bytes)[1] / 1e6),
    ),
  );
  child.kill('SIGUSR2');
  return answer;
}

async function crowd(server, size, [first, again] = []) {
  const open = new Set();
  const join = async () => {
    const socket = connect(server.port, '127.0.0.1').resume();
    const beat = again && setInterval(() => socket.write(again), 3000);
    socket
      .on('error', () => undefined)
      .on('close', () => (open.delete(socket), clearInterval(beat)));
    open.add(socket);
    if (first) socket.write(first);
    // A server may turn it away, which `open` then shows.
    await once(socket, 'connect').catch(() => undefined);
  };
  for (let joined = 0; joined < size; joined += AT_ONCE) {
    await Promise.all(Array.from({ length: AT_ONCE }, join));
    await sleep(60);
  }
  await sleep(1500);
  const [held, megabytes] = [open.size, await heapMegabytes(server)];
  for (const socket of open) socket.destroy();
  await sleep(size / 3 + 300);
  return { held, megabytes };
}

for (const name of process.env.WORLDS?.split(',') ?? Object.keys(CATALOGUE)) {
  if ((await loadWorld(name)).world.transport !== 'tcp') continue;
  const server = await serving([
    '--expose-gc',
    '--import',
    HEAP,
    BIN,
    'serve',
    name,
    '--port',
    '0',
    '--out',
    '.cache/crowd',
  ]);
  try {
    await crowd(server, AT_ONCE, KEEP_ALIVE[name]);
    const baseline = await heapMegabytes(server);
    const { held, megabytes } = await crowd(server, CROWD, KEEP_ALIVE[name]);
    const what = `${name} held ${held} in ${Math.round(megabytes)} MB, and afterwards`;
    report({ what, unit: 'MB', figure: await heapMegabytes(server), baseline, against: 'before' });
  } finally {
    server.stop();
  }
}
