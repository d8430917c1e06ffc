// A client on plain `node:net`. With `typed` it sends its input's lines. Another argument names a bug to have.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';

const has = (word) => process.argv.includes(word);
const socket = connect(process.env.PORT, process.env.HOST).setEncoding('latin1');
const say = (line) => socket.write(`${line}\n`);
const typed = [];
let [held, hasTurn, isAsking, isOut, moves] = ['', false, false, false, 0];
let [view, rows, hints] = [undefined, undefined, 0];

function choose() {
  if (!view) return 'LOOK';
  const here = view[view.length >> 1][view.length >> 1];
  view = undefined;
  if ('GL'.includes(here) && moves++ % 2 === 0) return 'PICKUP';
  return `MOVE ${(has('lower-case') && moves > 3 ? 'nesw' : 'NESW')[moves++ % 4]}`;
}

function goOn() {
  if (!hasTurn || isAsking || isOut) return;
  const line = has('typed') ? typed.shift() : choose();
  if (!line) return;
  isAsking = line !== 'ENDTURN' && !line.startsWith('SHOUT');
  hasTurn = line !== 'ENDTURN';
  say(line);
}

function hear(line) {
  if (hints > 0) return hints--;
  if (rows) {
    rows.push(line);
    if (rows.length < (has('five-rows') ? 5 : rows[0].length)) return;
    [view, rows, isAsking] = [rows, undefined, false];
    return;
  }
  const [word, ...words] = line.split(' ');
  if (word === 'LOOKREPLY') rows = [];
  else if (word === 'RENDERHINT' && !has('no-hints')) hints = Number(words[0]);
  else if (word === 'STARTTURN' || (word === 'CHANGE' && has('jumps-in') && moves === 0))
    hasTurn = true;
  else if (word === 'ENDTURN' && !has('keeps-turn')) hasTurn = false;
  else if (word === 'SUCCEED' || word === 'FAIL') isAsking = false;
  else if (word === 'WIN' || word === 'LOSE') isOut = true;
  else if (!/^[A-Z]*$/.test(word) || /^[GLEX]{3,}$/.test(word)) throw new Error(`what is ${line}?`);
  if (word === 'FAIL' && has('needs-comment')) console.log(words[0].toLowerCase());
  if (word === 'STARTTURN' && has('greets-again') && moves > 0) say('HELLO Tin');
  if (word === 'LOSE' && has('looks-on') && moves > 0) setTimeout(() => say('LOOK'), 800);
  if (word === 'MESSAGE' && has('reads-shouts') && line.includes('LOSE')) isOut = true;
}

socket.on('data', (chunk) => {
  const lines = (has('forgets-parts') ? chunk : held + chunk).split('\n');
  held = lines.pop();
  const isCut = has('one-a-read') && lines[0] !== 'LOOKREPLY';
  for (const line of isCut ? lines.slice(0, 1) : lines) hear(line);
  goOn();
});
if (!has('throws-on-reset')) socket.on('error', () => {});
if (has('never-ends')) setInterval(() => {}, 1000);
else socket.on('close', () => process.exit());
if (has('typed')) {
  createInterface({ input: process.stdin }).on('line', (line) => {
    typed.push(line);
    goOn();
  });
}
say('HELLO Tin');
if (has('looks-early')) say('SHOUT Here I am');
