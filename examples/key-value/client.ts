// Stores random values and reads them back. It throws if the server gets one wrong.
import { equal } from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';

const [host, port] = process.argv.slice(2);
const socket = connect(Number(port), host).on('error', ({ message }) => {
  console.error(message);
  process.exit(1);
});
const replies = createInterface({ input: socket })[Symbol.asyncIterator]();

async function ask(line: string): Promise<unknown> {
  socket.write(`${line}\n`);
  return (await replies.next()).value;
}

for (let n = 0; n < 20; n++) {
  const [key, value] = [randomUUID(), String(Math.random())];
  equal(await ask(`SET ${key} ${value}`), 'OK', 'a value was refused');
  equal(await ask(`GET ${key}`), value, 'a value came back changed');
}
console.log('20 values came back');
socket.end();
