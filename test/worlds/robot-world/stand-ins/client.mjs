// A client on plain `node:net`. It obeys its input if it has the argument `typed`, and else patrols.
// Any other argument names a bug to have.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';

const has = (word) => process.argv.includes(word);
const socket = connect(process.env.PORT, process.env.HOST).setEncoding('utf8');
let [robot, held, awaited] = ['Tin', '', undefined];

function hear(line) {
  const message = JSON.parse(line);
  if (has('needs-result')) message.result.toLowerCase();
  if (has('needs-state')) message.state.status.toLowerCase();
  if (has('reads-by-place') && !/^\{"(result|state)":["{]/.test(line)) process.exit(1);
  for (const { type } of (has('knows-all-types') && message.data?.objects) || [])
    if (!['OBSTACLE', 'PIT', 'MINE', 'ROBOT', 'EDGE'].includes(type)) throw new Error(type);
  if (message.state?.status === 'DEAD' && !has('immortal')) process.exit(0);
  const { message: words, objects, visibility } = message.data ?? {};
  const isReply = words ?? objects ?? visibility ?? (awaited?.command === 'state' || undefined);
  if (isReply !== undefined || has('one-line-each')) return deliver(message);
}

const unread = [];
function deliver(message) {
  const waiter = awaited;
  awaited = undefined;
  if (waiter) waiter.resolve(message);
  else if (has('one-line-each')) unread.push(message);
}

function ask(command, ...values) {
  const request = {
    robot: has('forgets-name') && command === 'fire' ? 'robot' : robot,
    command: has('shouts') && command === 'fire' ? 'FIRE' : command,
    arguments: has('quotes-numbers') ? values.map(String) : values,
  };
  if (has('no-arguments') && command === 'fire') delete request.arguments;
  if (has('blank-argument') && values.length === 0) request.arguments = [''];
  socket.write(JSON.stringify(request) + (has('no-newline') ? '' : '\n'));
  return unread.shift() ?? new Promise((resolve) => (awaited = { command, resolve }));
}

async function patrol() {
  while ((await ask('launch', 'tank', 3, 3)).result !== 'OK' && !has('always-launched'))
    robot += '2';
  for (let round = 0; round < 2; round++)
    for (const order of [['look'], ['forward', 1], ['state'], ['turn', 'left'], ['fire']])
      await ask(...order);
}

async function obey() {
  for await (const line of createInterface({ input: process.stdin }))
    await ask(...line.split(' ').map((word) => (/^\d+$/.test(word) ? Number(word) : word)));
}

socket.on('data', (chunk) => {
  const lines = (has('forgets-parts') ? chunk : held + chunk).split('\n');
  held = lines.pop();
  for (const line of has('one-a-read') ? lines.slice(0, 1) : lines) if (line) hear(line);
});
if (!has('throws-on-reset')) socket.on('error', () => {});
socket.on('close', () => (has('waits-for-ever') ? setInterval(() => {}, 1000) : process.exit(1)));
(has('typed') ? obey() : patrol()).then(() => process.exit(has('exits-badly') ? 1 : 0));
