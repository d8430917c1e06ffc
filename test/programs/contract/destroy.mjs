import { pair, watch } from './record.mjs';

const client = await pair((socket) =>
  watch('server', socket).on('data', () => socket.destroy(new Error('no'))),
);
watch('client', client).write('x');
