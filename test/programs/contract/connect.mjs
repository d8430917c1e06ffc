import { pair, record, watch } from './record.mjs';

const client = await pair((socket) =>
  watch('server', socket).on('data', (data) => socket.end(`re:${data}`)),
);
const state = () => record('state', `${client.readyState} ${client.pending} ${client.bytesRead}`);
state();
watch('client', client)
  .on('connect', state)
  .on('close', state)
  .write('hello', () => record('write', 'done'));
