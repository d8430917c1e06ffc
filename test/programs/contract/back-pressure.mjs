import { pair, record } from './record.mjs';

const CHUNK = Buffer.alloc(1 << 20);
let [read, isReading] = [0, false];
const client = await pair((socket) => {
  socket.pause().on('data', ({ length }) => (read += length));
  socket.on('end', () => record('server', `read ${read}`));
  setTimeout(() => {
    isReading = true;
    socket.resume();
  }, 100);
});
const accepted = Array.from({ length: 32 }, () => client.write(CHUNK));
record('client', `the last write gave ${accepted.at(-1)}`);
client.on('drain', () => {
  record('client', `drained while the server ${isReading ? 'read' : 'did not read'}`);
  client.end();
});
