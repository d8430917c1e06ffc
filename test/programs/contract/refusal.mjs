import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { record, watch } from './record.mjs';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address();
const [{ code, syscall }] = await once(createServer().listen(port, '127.0.0.1'), 'error');
record('second', `${syscall} ${code}`);
await once(server.close(), 'close');
const client = watch('client', connect(port, '127.0.0.1'));
await new Promise((resolve) => client.once('close', resolve));
client.connect(port, '127.0.0.1');
