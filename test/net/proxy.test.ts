import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { whyUnreachable } from '../../src/net/sockets/addresses.js';
import { LINGER_MS } from '../../src/net/sockets/connection.js';
import { SocketNetwork } from '../../src/net/sockets/network.js';
import { listening } from '../support/processes.js';
import { written } from '../support/programs.js';

const ANY = { host: '127.0.0.1', port: 0 };

/** A client's socket, joined through the proxy to a server that treats each connection so. */
async function proxied(onTestFinished, serve) {
  const server = createServer({ allowHalfOpen: true }, serve).listen(ANY);
  await once(server, 'listening');
  const proxy = await listening(['proxy', `127.0.0.1:${server.address().port}`]);
  onTestFinished(() => (server.close(), proxy.stop()));
  return connect({ ...ANY, port: proxy.port, allowHalfOpen: true });
}

/** Half-closes, reads only after the linger is over, and gives the bytes or the error. */
async function readLate(socket) {
  socket.end();
  await sleep(2 * LINGER_MS + 500);
  return socket.reduce((sum, { length }) => sum + length, 0).catch(({ code }) => code);
}

describe.concurrent('on sockets', () => {
  test.for([3_000_000, 4_070_000])(
    'a late reader gets all of %i bytes',
    async (size, { onTestFinished }) => {
      const socket = await proxied(onTestFinished, (it) => it.resume().end(Buffer.alloc(size)));
      expect(await readLate(socket)).toBe(size);
    },
  );

  test('a close that cannot deliver every byte is a reset', async () => {
    const listener = await firstValueFrom(new SocketNetwork('server').listen(ANY));
    listener.connection$.subscribe((it) => (it.write(Buffer.alloc(30_000_000)), it.close()));
    const socket = connect(listener.address).on('error', () => {});
    await sleep(2 * LINGER_MS + 500);
    // Node's reader may take a reset for an end, but its writer does not.
    const error = await new Promise((resolve) => socket.write('x', resolve));
    expect(error?.code).toBe('ECONNRESET');
    listener.close();
  });

  test('a writer is told that the server has closed', async ({ onTestFinished }) => {
    const socket = await proxied(onTestFinished, (it) => it.destroy());
    await once(socket.resume(), 'end');
    const writing = setInterval(() => socket.write('x'), 50);
    const [{ code }] = await once(socket, 'error').finally(() => clearInterval(writing));
    expect(code).toMatch(/EPIPE|ECONNRESET/);
  });

  test('a datagram that cannot leave says why', async () => {
    const socket = await firstValueFrom(new SocketNetwork('node').bind(ANY));
    socket.send(Buffer.from('x'), { host: '::1', port: 9 });
    expect(await firstValueFrom(socket.unsendable$)).toMatch(
      /^cannot send to \[::1\]:9: it is an IPv6/,
    );
    socket.close();
    expect(whyUnreachable('127.0.0.1', '192.0.2.1')).toContain('--host 0.0.0.0');
    expect(whyUnreachable('0.0.0.0', '192.0.2.1')).toBeUndefined();
  });
});

test('latency does not throttle a link with a bandwidth', async () => {
  const server = written(
    'server.cjs',
    `require('net').createServer((it) => {
    require('stream').Readable.from(Array(50).fill(Buffer.alloc(60_000))).pipe(it);
  }).listen(process.env.PORT)`,
  );
  const clients = [written('client.cjs', `require('net').connect(process.env.PORT).resume()`)];
  const net = { latency: '100ms', bandwidth: 12_500_000 };
  const { virtualMs, ok } = await simulate('raw', { server, clients, net });
  expect([ok, virtualMs < 1000]).toEqual([true, true]);
});
