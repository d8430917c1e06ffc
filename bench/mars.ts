// A 1 GB photo and a 100 MB name through the built `serve mars`, and through a bare loop.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inTurns, report, timed } from './support/measure.js';

const ROUNDS = 3;
const BLOCK = Buffer.alloc(1_000_000, 'Robot on Mars ');
const BLOCK_SUM = BLOCK.reduce((sum, byte) => sum + byte, 0);

/** Sums all that it reads, stores it if it is given a file, and answers at the end. */
const BARE = `
  const [path] = process.argv.slice(1);
  const fs = require('node:fs');
  const sumOf = (bytes) => {
    let sum = 0;
    for (let at = 0; at < bytes.length; at++) sum += bytes[at];
    return sum;
  };
  const server = require('node:net').createServer({ allowHalfOpen: true }, (socket) => {
    const file = path && fs.openSync(path, 'w');
    let sum = 0;
    socket.on('data', (bytes) => {
      sum += sumOf(bytes);
      if (file) fs.writeFileSync(file, bytes);
    });
    socket.on('end', () => socket.end(String(sum)));
  });
  server.listen(0, '127.0.0.1', () => console.error('listening on :' + server.address().port));
`;

function checksum(sum) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(sum % 2 ** 32);
  return bytes;
}

const LOADS = [
  {
    what: '1 GB photo',
    blocks: 1000,
    before: 'Robot345\r\n674\r\nFOTO 1000000000 ',
    after: checksum(1000 * BLOCK_SUM),
    replies: '200 LOGIN\r\n201 PASSWORD\r\n202 OK\r\n202 OK\r\n',
    stored: true,
  },
  {
    what: '100 MB name',
    blocks: 100,
    before: '',
    after: `\r\n${100 * BLOCK_SUM}\r\n`,
    replies: '200 LOGIN\r\n201 PASSWORD\r\n202 OK\r\n',
    stored: false,
  },
];

async function send(port, { blocks, before, after }) {
  const socket = connect(port, '127.0.0.1');
  let replies = '';
  socket.on('data', (bytes) => (replies += bytes)).write(before);
  for (let n = 0; n < blocks; n++) if (!socket.write(BLOCK)) await once(socket, 'drain');
  await once(socket.end(after), 'close');
  return replies;
}

/** Linux keeps the most memory that a process has had. Elsewhere it is not known. */
function peakMegabytes(pid) {
  if (process.platform !== 'linux') return NaN;
  return (1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1e6;
}

/** Passes one load through a fresh server, which `argsFor` starts on a fresh folder. */
async function pass(load, argsFor) {
  const out = mkdtempSync(join(tmpdir(), 'botworlds-'));
  const server = spawn(process.execPath, argsFor(out), { stdio: ['ignore', 'ignore', 'pipe'] });
  try {
    const [line] = await once(server.stderr, 'data');
    const port = Number(/listening on .*:(\d+)/.exec(line)[1]);
    const { ms, value: replies } = await timed(() => send(port, load));
    const sizes = readdirSync(out).map((name) => statSync(join(out, name)).size);
    return { speed: (1000 * load.blocks) / ms, replies, sizes, peak: peakMegabytes(server.pid) };
  } finally {
    server.kill();
    rmSync(out, { recursive: true });
  }
}

for (const load of LOADS) {
  const peaks = [];
  const ours = async () => {
    const serve = (out) => ['dist/botworlds.js', 'serve', 'mars', '--port', '0', '--out', out];
    const { speed, replies, sizes, peak } = await pass(load, serve);
    if (replies !== load.replies) throw new Error(`the ${load.what} got ${replies}`);
    if (load.stored && sizes[0] !== load.blocks * BLOCK.length) throw new Error('no whole file');
    peaks.push(peak);
    return speed;
  };
  const bare = async () =>
    (await pass(load, (out) => ['-e', BARE, ...(load.stored ? [join(out, 'photo')] : [])])).speed;
  const [figure, baseline] = await inTurns(ROUNDS, ours, bare);
  const { what } = load;
  report({ what, unit: 'MB/s', figure, baseline, against: 'a bare node:net loop', atLeast: 0.5 });
  report({ what: `${what}, peak memory`, unit: 'MB', figure: Math.max(...peaks), atMost: 200 });
}
