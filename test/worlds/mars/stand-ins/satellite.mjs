// A satellite on plain `node:net`, which stores nothing. Its arguments name the bugs to have.
import { createServer } from 'node:net';

const has = (bug) => process.argv.includes(bug);
const sumOf = (text, Bytes = Uint8Array) =>
  new Bytes(Buffer.from(text, 'latin1')).reduce((sum, byte) => sum + byte, 0);

function serve(socket) {
  let held = '';
  let name;
  let isOver = false;
  let step = readName;
  const say = (text) =>
    socket.write(has('own-wording') ? `${text.toLowerCase()}\n` : `${text}\r\n`);
  const end = (text) => {
    say(text);
    socket.end();
    [step, isOver] = [() => false, true];
  };
  const take = (length) => {
    const taken = held.slice(0, length);
    held = held.slice(length);
    return taken;
  };
  const line = () =>
    held.includes('\r\n') ? take(held.indexOf('\r\n') + 2).slice(0, -2) : undefined;

  function readName() {
    if ((name = line()) === undefined) return false;
    step = readPassword;
    say('201 PASSWORD');
    return true;
  }

  function readPassword() {
    const password = line();
    if (password === undefined) return false;
    const sum = sumOf(name, has('signed-name') ? Int8Array : Uint8Array);
    if (!name.startsWith('Robot') || password !== String(sum)) return end('500 LOGIN FAILED');
    if (has('drops-photo-after-login') && held.startsWith('F')) held = '';
    step = readMessage;
    say('202 OK');
    return true;
  }

  function readMessage() {
    if (held.startsWith('INFO ')) return line() !== undefined && (say('202 OK'), true);
    const [head, length] = /^FOTO (0*[1-9]\d*) /.exec(held) ?? [];
    if (!head) {
      const mayGoOn = 'INFO'.startsWith(held) || 'FOTO'.startsWith(held) || /^FOTO \d*$/.test(held);
      return !mayGoOn && !(has('late-501') && held.length < 9) && end('501 SYNTAX ERROR');
    }
    if (held.length < head.length + Number(length) + 4) return false;
    const data = take(head.length + Number(length)).slice(head.length);
    const isSound = Buffer.from(take(4), 'latin1').readUInt32BE() === sumOf(data);
    say(isSound ? '202 OK' : '300 BAD CHECKSUM');
    return true;
  }

  const deadline = setTimeout(() => end('502 TIMEOUT'), has('no-deadline') ? 1e9 : 45_000);
  socket.setEncoding('latin1').on('data', (text) => {
    held += text;
    while (step());
  });
  socket.on('end', () => {
    if (has('dies-in-mid-message') && held && !isOver) throw new Error('no line');
  });
  socket.on('close', () => clearTimeout(deadline));
  if (!has('dies-of-reset')) socket.on('error', () => undefined);
  say('200 LOGIN');
}

createServer(serve).listen(process.env.PORT);
