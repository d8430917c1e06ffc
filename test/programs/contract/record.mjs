// Each program here talks to itself, and prints at its exit what each party saw, in order.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const seen = {};
export const record = (party, what) => void (seen[party] ??= []).push(what);
process.on('exit', (status) => {
  for (const party of Object.keys(seen).sort()) console.log(`${party}: ${seen[party].join(', ')}`);
  console.log(`exit ${status}`);
});

export function watch(
  party,
  socket,
  events = ['connect', 'ready', 'data', 'end', 'finish', 'timeout', 'error', 'close'],
) {
  for (const event of events)
    socket.on(event, (value = '') => record(party, `${event} ${value.code ?? value}`.trim()));
  return socket;
}

/** A server for one connection, and a client of it. */
export async function pair(onAccept, options = {}) {
  const server = createServer(options, (socket) => {
    server.close(() => record('listener', 'closed'));
    onAccept(socket);
  });
  await once(server.listen(0, 'localhost'), 'listening');
  return connect({ port: server.address().port, host: 'localhost', ...options });
}
