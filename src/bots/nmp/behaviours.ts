import { map } from 'rxjs';
import { openListener } from '../../actors/sockets.js';
import { ROUTING } from '../../worlds/nmp/rules.js';
import { Dialler } from '../../worlds/nmp/server/dialler.js';
import type { Settings } from '../../worlds/nmp/settings.js';
import { hogOf } from '../engines/mesh/hog.js';

export const hog = hogOf<Settings>(ROUTING.periodMs, (host, { address, settings }, to) =>
  openListener(host, address).pipe(
    map((listener) => {
      const dialler = new Dialler(host);
      const sender = settings.address ?? listener.address.host;
      // At addresses that are set aside for examples.
      const routes = Array.from({ length: ROUTING.capacity }, (_, n) => ({
        to: `192.0.2.${n + 1}`,
        via: sender,
        distance: 1,
      }));
      const table = { type: 'routing', ttl: 1, sender, destination: to.host, routes } as const;
      host.subscribe(listener.connection$, (connection) => connection.close());
      return () => host.subscribe(dialler.send(table, to), () => undefined);
    }),
  ),
);
