import { once } from 'node:events';
import { connect } from 'node:net';
import { inTurns, report, timed } from './support/measure.js';
import { BIN, serving } from './support/servers.js';

const AT_ONCE = 50;
const TRIPS = 3000;
const END = '\x07\b';
const STEPS = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];

/** The least that answers a robot: it reads no position, and steers by a fixed list. */
const BARE = `
const route = ['103 TURN LEFT', ...Array(10).fill('102 MOVE'), '103 TURN LEFT', ...Array(10).fill('102 MOVE')];
const replies = ['107 KEY REQUEST', '64907', '200 OK\\x07\\b' + route.shift(), ...route, '105 GET MESSAGE', '106 LOGOUT'];
const server = require('node:net').createServer({ noDelay: true }, (socket) => {
  let n = 0;
  socket.on('error', () => {}).on('data', () => socket[n === replies.length - 1 ? 'end' : 'write'](replies[n++] + '\\x07\\b'));
}).listen(0, '127.0.0.1', () => console.error('listening on 127.0.0.1:' + server.address().port));`;

/** A robot with no machine in it, from [10,10] with no obstacles: 22 commands on every server. */
async function trip(port) {
  let [x, y, heading, held] = [10, 10, 0, ''];
  let home = false;
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  const answer = (command) => {
    if (command.startsWith('107')) return '0';
    if (command === '64907') return '8389';
    if (command.startsWith('105')) return 'Haf!';
    if (command.startsWith('106')) home = x === 0 && y === 0;
    if (command.startsWith('102')) [x, y] = [x + STEPS[heading][0], y + STEPS[heading][1]];
    else if (/^10[34]/.test(command)) heading = (heading + (command[2] === '3' ? 3 : 1)) % 4;
    else return undefined;
    return `OK ${x} ${y}`;
  };
  socket.on('data', (text) => {
    const commands = (held + text).split(END);
    held = commands.pop();
    for (const reply of commands.map(answer)) if (reply) socket.write(reply + END);
  });
  socket.write(`Oompa Loompa${END}`);
  await once(socket, 'close');
  if (!home) throw new Error('a robot did not get home');
}

const rate = (port) => async () => {
  let left = TRIPS;
  const lane = async () => {
    while (left-- > 0) await trip(port);
  };
  const { ms } = await timed(() => Promise.all(Array.from({ length: AT_ONCE }, lane)));
  return (1000 * TRIPS) / ms;
};

// PSI_PEER_PORT names another server on loopback, to be measured in the same turns.
const peer = Number(process.env.PSI_PEER_PORT);
const [ours, bare] = await Promise.all([
  serving([BIN, 'serve', 'psi', '--port', '0']),
  serving(['-e', BARE]),
]);
try {
  const [figure, baseline, other] = await inTurns(
    7,
    rate(ours.port),
    rate(bare.port),
    ...(peer ? [rate(peer)] : []),
  );
  const against = { unit: 'trips/s', baseline, against: 'a bare node:net responder' };
  report({ what: 'serve psi, 50 at once', figure, ...against, atLeast: 0.45 });
  if (peer) report({ what: 'The other server', figure: other, ...against });
} finally {
  ours.stop();
  bare.stop();
}
