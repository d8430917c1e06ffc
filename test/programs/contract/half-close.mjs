import { pair, watch } from './record.mjs';

const reply = (socket) =>
  watch('server', socket).on('end', () => setTimeout(() => socket.end('late'), 20));
watch('client', await pair(reply, { allowHalfOpen: true })).end('question');
