// A small server on plain `node:net`, with one room and no items. Its arguments name faults to have.
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

const has = (fault) => process.argv.includes(fault);
const WAYS = { N: [0, -1], E: [1, 0], S: [0, 1], W: [-1, 0] };
const players = [];
let [holder, points] = [undefined, 0];

const isFloor = (x, y) => x >= 0 && x < 4 && y >= 0 && y < 4;
const playerAt = (x, y) => players.find((player) => player.x === x && player.y === y);

function nextTurn(after) {
  [holder, points] = [players[(players.indexOf(after) + 1) % players.length], 6];
  holder.say('STARTTURN');
}

function join(player) {
  const cell = [...Array(16).keys()].find((n) => !playerAt(n % 4, n >> 2));
  if (cell === undefined) return player.socket.end('LOSE\n');
  players.push(Object.assign(player, { x: cell % 4, y: cell >> 2 }));
  player.say('GOAL 1');
  if (!holder) nextTurn();
}

function view({ x, y }) {
  const tile = (dx, dy) => {
    if (Math.abs(dx) + Math.abs(dy) > 3) return 'X';
    if ((dx || dy) && playerAt(x + dx, y + dy)) return 'P';
    return x + dx === 3 && y + dy === 3 ? 'E' : isFloor(x + dx, y + dy) ? '.' : '#';
  };
  const offsets = [-2, -1, 0, 1, 2];
  return offsets.map((dy) => offsets.map((dx) => tile(dx, dy)).join(has('spaced') ? ' ' : ''));
}

function act(player, word, [dx, dy] = [0, 0]) {
  const [x, y] = [player.x + dx, player.y + dy];
  const moves = word === 'MOVE' && isFloor(x, y) && !playerAt(x, y) && !has('no-moves');
  if (moves) Object.assign(player, { x, y });
  const isOver = word === 'ENDTURN' || word === 'ATTACK' || (moves && --points === 0);
  const response =
    word === 'ENDTURN' ? [] : [moves ? (has('says-ok') ? 'OK' : 'SUCCEED') : 'FAIL No way'];
  const lines = [...response, ...(isOver ? ['ENDTURN'] : [])];
  for (const line of has('ends-first') ? lines.reverse() : lines) player.say(line);
  for (const other of players) if (moves && other !== player) other.say('CHANGE');
  if (isOver) nextTurn(player);
}

function hear(player, line) {
  const [word, ...words] = line.split(' ');
  const rest = words.join(' ');
  if (has(`ignores-${word}`)) return;
  if (word === 'HELLO') {
    if (has('no-names') || (has('short-names') && !/^[a-z0-9]{1,8}$/i.test(rest)))
      return player.say('FAIL Bad name');
    player.say(line);
    if (!players.includes(player)) join(player);
  } else if (!players.includes(player)) player.say('FAIL Say HELLO');
  else if (word === 'LOOK')
    player.say(has('blind') ? 'FAIL Too dark' : ['LOOKREPLY', ...view(player)].join('\n'));
  else if (word === 'SHOUT') for (const other of players) other.say(`MESSAGE ${rest}`);
  else if (player !== holder || !/^(MOVE|ATTACK|PICKUP|ENDTURN)$/.test(word)) player.say('FAIL No');
  else act(player, word, WAYS[rest]);
}

function leave(player) {
  if (!players.includes(player)) return;
  if (player === holder && players.length > 1 && !has('loses-turn')) nextTurn(player);
  players.splice(players.indexOf(player), 1);
  if (players.length > 0) return;
  if (has('exits')) process.exit(0);
  if (!has('hangs')) holder = undefined;
}

createServer((socket) => {
  const player = { socket, say: (line) => socket.writable && socket.write(`${line}\n`) };
  socket.on('error', () => {}).on('close', () => leave(player));
  createInterface({ input: socket })
    .on('line', (line) => hear(player, line))
    .on('error', () => {});
  if (!has('hello-first')) join(player);
}).listen(process.env.PORT, process.env.HOST);
