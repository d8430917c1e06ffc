import { networkInterfaces } from 'node:os';
import { firstValueFrom, lastValueFrom, take, toArray } from 'rxjs';
import { afterEach, describe, expect, test } from 'vitest';
import { NetworkError } from '../../src/actors/network.js';
import { Directory } from '../../src/net/sockets/directory.js';
import { SocketNetwork } from '../../src/net/sockets/network.js';
import { internet } from './internet.js';

let cleanUp = () => undefined;
afterEach(() => cleanUp());

function inMemory() {
  const { clock, a, b } = internet({ latency: '1ms', split: 0.5 });
  const pump = setInterval(() => clock.runUntil(Infinity), 1);
  cleanUp = () => clearInterval(pump);
  return { a, b, here: { host: '', port: 0 } };
}

const onSockets = (host) => () => {
  const directory = new Directory();
  const [a, b] = ['a', 'b'].map((name) => new SocketNetwork(name, directory));
  cleanUp = () => [a, b].forEach((net) => net.shutDown('reset'));
  return { a, b, here: { host, port: 0 } };
};

const hasIPv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');
const all = async (connection) =>
  Buffer.concat(await lastValueFrom(connection.data$.pipe(toArray()))).toString();

describe.for([
  ['in memory', inMemory, true],
  ['on IPv4', onSockets('127.0.0.1'), true],
  ['on IPv6', onSockets('::1'), hasIPv6],
])('%s', ([, make, available]) => {
  const it = test.runIf(available);

  async function pair() {
    const { a, b, here } = make();
    const listener = await firstValueFrom(b.listen(here));
    const [server, client] = await Promise.all([
      firstValueFrom(listener.connection$),
      firstValueFrom(a.connect(listener.address)),
    ]);
    return { client, server, a, b, listener };
  }

  it('both ends know each other and the connection by name', async () => {
    const { client, server } = await pair();
    expect([client.peer, server.peer, client.link, server.link]).toEqual(['b', 'a', 'a#1', 'a#1']);
    expect([client.local, client.remote]).toEqual([server.remote, server.local]);
  });

  it('what is put back at a pause comes again, before the rest and the end', async () => {
    const { client, server } = await pair();
    server.keepAlive();
    let taken = '';
    server.data$.subscribe((bytes) => {
      taken += bytes.toString('latin1', 0, 100);
      server.pause(bytes.subarray(100));
      setImmediate(() => server.resume());
    });
    const text = Array.from({ length: 1000 }, (_, n) => n).join();
    client.write(Buffer.from(text));
    client.end();
    await lastValueFrom(server.data$);
    expect(taken).toBe(text);
  });

  it('a half-closed connection still carries the answer', async () => {
    const { client, server } = await pair();
    const answer = all(client);
    for (const text of ['one ', 'two']) client.write(Buffer.from(text));
    client.end();
    server.write(Buffer.from((await all(server)).toUpperCase()));
    server.close();
    expect(await answer).toBe('ONE TWO');
  });

  it('a last message is flushed before a close, even with input unread', async () => {
    const { client, server } = await pair();
    server.pause();
    client.write(Buffer.alloc(200_000));
    server.write(Buffer.alloc(3_000_000, 'x'));
    server.close();
    expect(await all(client)).toHaveLength(3_000_000);
  });

  it('a reader that pauses holds the writer up, until it reads again', async () => {
    const { client, server } = await pair();
    server.pause();
    const received = all(server);
    expect(client.write(Buffer.alloc(16_000_000))).toBe(false);
    await new Promise((resolve) => setTimeout(resolve, 30));
    expect(client.queuedBytes).toBeGreaterThan(1_000_000);
    const drained = firstValueFrom(client.drained$);
    server.resume();
    await drained;
    client.close();
    expect(await received).toHaveLength(16_000_000);
  });

  it('a crash resets the peer', async () => {
    const { client, b } = await pair();
    b.shutDown('reset');
    await expect(all(client)).rejects.toThrow(new NetworkError('connection reset'));
  });

  it('a taken port and a closed one are refused', async () => {
    const { a, b, listener } = await pair();
    await expect(firstValueFrom(b.listen(listener.address))).rejects.toThrow('the port is in use');
    listener.close();
    await expect(firstValueFrom(a.connect(listener.address))).rejects.toThrow('connection refused');
  });

  it('datagrams keep their boundaries and name their sender, and a huge one is dropped', async () => {
    const { a, b, here } = make();
    const [from, to] = await Promise.all([a, b].map((net) => firstValueFrom(net.bind(here))));
    const received = firstValueFrom(to.datagram$.pipe(take(2), toArray()));
    for (const length of [70_000, 3, 1200]) from.send(Buffer.alloc(length), to.address);
    expect((await received).map(({ bytes, from }) => [bytes.length, b.nameOf(from)])).toEqual([
      [3, 'a'],
      [1200, 'a'],
    ]);
  });
});

test('sockets take host names', async () => {
  const { a, b, here } = onSockets('127.0.0.1')();
  const { address } = await firstValueFrom(b.listen(here));
  expect((await firstValueFrom(a.connect({ ...address, host: 'localhost' }))).remote).toEqual(
    address,
  );
});

test('a socket whose input is slow to handle takes turns with the others, and loses nothing', async () => {
  const { a, b, here } = onSockets('127.0.0.1')();
  const listener = await firstValueFrom(b.listen(here));
  const [server, client] = await Promise.all([
    firstValueFrom(listener.connection$),
    firstValueFrom(a.connect(listener.address)),
  ]);
  const turns = new Set();
  let turn = 0;
  const counting = setInterval(() => turn++, 1);
  server.data$.subscribe(({ length }) => {
    turns.add(turn);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, length / 200);
  });
  const received = all(server);
  client.write(Buffer.from('abcdefghij'.repeat(2000)));
  client.close();
  expect(await received).toBe('abcdefghij'.repeat(2000));
  clearInterval(counting);
  expect(turns.size).toBeGreaterThan(5);
});
