import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { listening } from '../support/processes.js';

test('a flood of new ports locks nobody out, and moves no older client', async ({
  onTestFinished,
}) => {
  const sockets = [];
  const open = async () => {
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    sockets.push(socket);
    await once(socket, 'listening');
    return socket;
  };
  const server = await open();
  server.on('message', (_, from) => server.send(String(from.port), from.port, from.address));
  const proxy = await listening(['proxy', `127.0.0.1:${server.address().port}`, '--udp']);
  onTestFinished(() => (sockets.forEach((each) => each.close()), proxy.stop()));
  /** The port by which the server knows it. */
  const ask = async (socket) => {
    socket.send('x', proxy.port, '127.0.0.1');
    return String((await once(socket, 'message'))[0]);
  };

  const early = await open();
  const port = await ask(early);
  for (let n = 0; n < 1100; n++) await ask(await open());
  const late = await open();
  const latePort = await ask(late);
  await ask(await open());
  expect([await ask(early), await ask(late)]).toEqual([port, latePort]);
});
