import { catchError, throwError, type Observable } from 'rxjs';
import type { Address, Listener, Network } from '../../actors/network.js';
import { ipToNumber, numberToIp } from '../../worlds/engines/mesh/codec.js';

const MAX_HOSTS_TRIED = 250;

/**
 * A network that listens on the first free loopback address from `first` on, and dials from there.
 * To listen is the only sure test, as another process may be looking for one at the same moment.
 */
export function onFreeHost(netFrom: (host: string) => Network, first: string): Network {
  let net = netFrom(first);
  const listen = ({ host, port }: Address, tried = 1): Observable<Listener> =>
    net.listen({ host, port }).pipe(
      catchError((error: unknown) => {
        if (tried >= MAX_HOSTS_TRIED) return throwError(() => error);
        const next = numberToIp(ipToNumber(host) + 1);
        net.shutDown('close');
        net = netFrom(next);
        // If none is free, the first refusal says best why.
        return listen({ host: next, port }, tried + 1).pipe(
          catchError(() => throwError(() => error)),
        );
      }),
    );
  return {
    listen: (address) => listen(address),
    connect: (address) => net.connect(address),
    bind: (address) => net.bind(address),
    nameOf: (address) => net.nameOf(address),
    shutDown: (how) => net.shutDown(how),
  };
}
