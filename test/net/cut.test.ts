import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { Directory } from '../../src/net/sockets/directory.js';
import { SocketNetwork } from '../../src/net/sockets/network.js';

test("a cut holds a stranger's bytes back until it is healed", async () => {
  const directory = new Directory();
  const network = new SocketNetwork('server', directory);
  const listener = await firstValueFrom(network.listen({ host: '127.0.0.1', port: 0 }));
  const stranger = connect(listener.address).on('error', () => undefined);
  const connection = await firstValueFrom(listener.connection$);
  let heard = '';
  connection.data$.subscribe({ next: (bytes) => (heard += bytes), error: () => undefined });

  const cut = { from: [connection.peer] };
  directory.partitions.cut(cut);
  stranger.write('look\n');
  await sleep(100);
  expect(heard).toBe('');
  directory.partitions.heal(cut);
  await vi.waitFor(() => expect(heard).toBe('look\n'));

  network.shutDown('close');
  await once(stranger.resume(), 'close');
});
