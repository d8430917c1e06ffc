import type { Observable } from 'rxjs';
import type { Host } from '../../actors/host.js';
import type { Closer } from '../../actors/journal.js';
import type { Address, Connection } from '../../actors/network.js';
import { catchRefusal } from '../../actors/operators.js';
import { connect } from '../../actors/sockets.js';
import type { Link } from '../../net/memory/link.js';
import { Pipe } from '../../net/memory/pipe.js';
import type { Route } from './route.js';

/** What a link is taken to carry when its conditions set no bandwidth. */
const BYTES_A_SECOND = 125_000_000;

/** Joins a client to a new connection to the server, with back-pressure and half-close both ways. */
export function relayStream(
  host: Host,
  client: Connection,
  address: Address,
  route: Route,
  stop$: Observable<void>,
): void {
  client.pause();
  const joined = (server: Connection): void => {
    const { tap, up, down } = route(client.local, client.remote);
    const pipes: Pipe[] = [];
    let closer: Closer | undefined;
    let open = 2;
    // What is under way when the proxy stops is lost, and a FIN would hide that.
    const stopping = stop$.subscribe(() => finish('reset'));
    const finish = (how: 'end' | 'reset'): void => {
      if (pipes.length === 0) return;
      stopping.unsubscribe();
      for (const pipe of pipes.splice(0)) pipe.destroy();
      // A socket that has ended both ways closes by itself, once a slow reader has had every byte.
      client[how]();
      server[how]();
      tap.closed(closer ?? 'reset');
    };
    const carry = (from: Connection, link: Link, to: Connection): void => {
      const pipe: Pipe = new Pipe(
        link,
        {
          arrive: (bytes) => {
            if (to === server) tap.read(bytes);
            if (!to.write(bytes)) pipe.pause();
          },
          drained: () => from.resume(),
          broken: () => finish('reset'),
          timedOut: () => finish('reset'),
        },
        BYTES_A_SECOND,
      );
      pipes.push(pipe);
      from.keepAlive();
      to.drained$.subscribe(() => pipe.resume());
      from.broken$?.subscribe(() => pipe.signal(() => finish('reset')));
      from.data$.subscribe({
        next: (bytes) => {
          if (from === server) tap.sent(bytes);
          if (!pipe.write(bytes)) from.pause();
        },
        error: () => pipe.signal(() => finish('reset')),
        complete: () => {
          closer ??= from === server ? 'self' : 'peer';
          pipe.signal(() => (--open === 0 ? finish('end') : to.end()));
        },
      });
    };
    carry(client, up, server);
    carry(server, down, client);
    client.resume();
  };
  host.subscribe(connect(host, address).pipe(catchRefusal((reason) => reason)), (server) => {
    if (typeof server !== 'string') return joined(server);
    host.log(server);
    client.reset();
  });
}
