import { pair, watch } from './record.mjs';

const client = await pair((socket) => watch('server', socket).end('bye'));
watch('client', client).on('finish', () => client.write('more'));
