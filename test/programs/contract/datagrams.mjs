import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { record } from './record.mjs';

const [server, client] = [createSocket('udp4'), createSocket('udp4')];
await once(server.bind(0), 'listening');
const { address } = await lookup('localhost', { family: 4 });
server.on('message', (message, from) => {
  record('server', `${message} ${from.size} ${from.port === client.address().port}`);
  server.send([message, '!'], from.port, from.address, (error, size) => {
    record('server', `sent ${error} ${size}`);
    server.close();
  });
});
client.send('--ping--', 2, 4, server.address().port, address);
record('client', String((await once(client, 'message'))[0]));
client.send(Buffer.alloc(70_000), 9, address, ({ code }) =>
  client.close(() => record('client', code)),
);
