import { pair, record, watch } from './record.mjs';

const client = await pair((socket) => {
  watch('server', socket).setTimeout(150, () => {
    record('server', `still ${socket.readyState}`);
    socket.end();
  });
});
watch('client', client).write('x');
