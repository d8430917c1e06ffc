// A robot on plain `node:net`. Its argument names a bug to have.
import { connect } from 'node:net';

const has = (bug) => process.argv[2] === bug;
const hash = (1000 * Buffer.from('Tin').reduce((sum, byte) => sum + byte)) % 65_536;
const socket = connect(process.env.PORT, process.env.HOST).setEncoding('latin1');
const say = (text) => socket.write(`${text}\x07\b`);
let [x, y, dx, dy] = [3, 0, 0, 1];
let held = '';

function hear(text) {
  if (text === '107 KEY REQUEST') return say(0);
  if (/^\d+$/.test(text)) {
    if (Number(text) !== (hash + 23_019) % 65_536 && !has('trusting')) return socket.destroy();
    return say(has('no-modulo') ? hash + 32_037 + 65_536 : (hash + 32_037) % 65_536);
  }
  if (text === '105 GET MESSAGE') return say('Haf!');
  if (text === '106 LOGOUT') process.exitCode = has('exits-badly') ? 1 : 0;
  if (text === '102 MOVE' && !(x + dx === 1 && y + dy === 0)) [x, y] = [x + dx, y + dy];
  if (text === '103 TURN LEFT' || (text === '104 TURN RIGHT' && has('one-turn')))
    [dx, dy] = [-dy, dx];
  else if (text === '104 TURN RIGHT') [dx, dy] = [dy, -dx];
  if (/^10[234]/.test(text)) say(`OK ${x} ${y}`);
}

process.exitCode = 1;
socket.on('data', (chunk) => {
  const texts = (has('forgets-parts') ? chunk : held + chunk).split('\x07\b');
  held = texts.pop();
  for (const text of has('one-a-read') ? texts.slice(0, 1) : texts) hear(text);
});
if (!has('waits-for-ever')) socket.setTimeout(has('hasty') ? 400 : 1000, () => socket.destroy());
if (!has('throws-on-reset')) socket.on('error', () => {});
say('Tin');
