// Messages a second into a channel of 500 members: the built `serve irc` beside ngircd.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inTurns, report } from './support/measure.js';

const MEMBERS = 500;
const MESSAGES = 1000;
const ROUNDS = 3;
const HOST = '127.0.0.1';
const TEXT = 'the quick brown fox jumps over the lazy dog';
const LF = 10;

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

async function reach(port) {
  for (let attempt = 1; ; attempt++) {
    const socket = connect({ host: HOST, port, noDelay: true });
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      if (attempt === 200) throw error;
      await sleep(100);
    }
  }
}

/** Waits for a text to arrive. */
function hearing(socket, text) {
  return new Promise((heard) => {
    let tail = '';
    socket.on('data', function listen(bytes) {
      tail = tail.slice(-text.length) + bytes.toString('latin1');
      if (!tail.includes(text)) return;
      socket.off('data', listen);
      heard();
    });
  });
}

async function member(port, n) {
  const socket = await reach(port);
  socket.write(`NICK m${100 + n}\r\nUSER m 0 * :m\r\n`);
  await hearing(socket, ' 001 ');
  return socket;
}

/** Fills the channel, and returns the measure for bursts of a given size. */
async function channelOn(port) {
  const sockets = [];
  for (let n = 0; n < MEMBERS; n++) sockets.push(await member(port, n));
  await Promise.all(
    sockets.map((socket) => socket.write('JOIN #bench\r\n') && hearing(socket, ' 366 ')),
  );
  const [speaker, ...listeners] = sockets;
  speaker.write('PRIVMSG #bench :ready\r\n');
  await Promise.all(listeners.map((socket) => hearing(socket, ':ready\r\n')));
  const line = `PRIVMSG #bench :${TEXT}\r\n`;
  const sample = once(listeners[0], 'data');
  speaker.write(line);
  await Promise.all(listeners.map((socket) => hearing(socket, `${TEXT}\r\n`)));
  const lineBytes = (await sample)[0].indexOf(LF) + 1;

  // Members count bytes, not lines, so that the servers and not the readers set the pace.
  let [owedBytes, settle] = [0];
  for (const socket of listeners) {
    socket.on('data', ({ length }) => (owedBytes -= length) === 0 && settle());
    socket.on('end', () => {
      throw new Error('a member was dropped');
    });
  }
  const rate = async (burst, bursts) => {
    const startMs = performance.now();
    for (let n = 0; n < bursts; n++) {
      owedBytes = burst * lineBytes * listeners.length;
      speaker.write(line.repeat(burst));
      await new Promise((settled) => (settle = settled));
    }
    return (1000 * burst * bursts) / (performance.now() - startMs);
  };
  return { rate, close: () => sockets.forEach((socket) => socket.destroy()) };
}

function ngircdConfiguration(port) {
  return `[Global]
Name = bench.botworlds.test
Info = bench
Listen = ${HOST}
Ports = ${port}
MotdPhrase = bench
[Limits]
MaxConnectionsIP = 0
MaxPenaltyTime = 0
PingTimeout = 3600
[Options]
DNS = no
Ident = no
PAM = no
`;
}

const ngircd = [...process.env.PATH.split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'ngircd'))
  .find(existsSync);
if (!ngircd) {
  console.log('  skipped: ngircd, which this compares with, is not installed');
  process.exit(0);
}

const folder = mkdtempSync(join(tmpdir(), 'botworlds-'));
const [ourPort, theirPort] = [await freePort(), await freePort()];
const configuration = join(folder, 'ngircd.conf');
writeFileSync(configuration, ngircdConfiguration(theirPort));
const serve = ['serve', 'irc', '--port', ourPort, '--set', 'floodPenalty=0', '--set', 'ping=1h'];
const children = [
  spawn(process.execPath, ['dist/botworlds.js', ...serve], { stdio: 'ignore' }),
  spawn(ngircd, ['--nodaemon', '--config', configuration], { stdio: 'ignore' }),
];
process.on('exit', () => {
  for (const child of children) child.kill();
  rmSync(folder, { recursive: true });
});

const channels = [await channelOn(ourPort), await channelOn(theirPort)];
for (const [what, burst, bursts] of [
  ['one at a time', 1, 50],
  ['in bursts of 100', 100, MESSAGES / 100],
]) {
  const [figure, baseline] = await inTurns(
    ROUNDS,
    ...channels.map(
      ({ rate }) =>
        () =>
          rate(burst, bursts),
    ),
  );
  report({
    what: `into a channel of ${MEMBERS}, ${what}`,
    unit: 'messages/s',
    figure,
    baseline,
    against: 'ngircd',
    atLeast: 0.5,
  });
}
for (const { close } of channels) close();
process.exit(0);
