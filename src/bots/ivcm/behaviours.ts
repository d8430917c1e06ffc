import { map } from 'rxjs';
import { openSocket } from '../../actors/sockets.js';
import { bodiesOf, decode, encode, encodeTable, type Body } from '../../worlds/ivcm/codec/index.js';
import { ANYBODY, DOWNLOADS, HOPS, ROUTING } from '../../worlds/ivcm/rules.js';
import type { Settings } from '../../worlds/ivcm/settings.js';
import { hogOf } from '../engines/mesh/hog.js';

export const hog = hogOf<Settings>(ROUTING.heartbeatMs, (host, { address }, to) =>
  openSocket(host, address).pipe(
    map((socket) => {
      const madeUp = (): string => host.random.bytes(4).toString('hex').toUpperCase();
      const id = madeUp();
      const adverts = Array.from({ length: ROUTING.capacity }, () => ({
        to: madeUp(),
        distance: 1,
      }));
      const senders = [id, ...adverts.slice(0, DOWNLOADS.total).map((advert) => advert.to)];
      let destination = ANYBODY;
      const send = (body: Body, source = id): void =>
        socket.send(encode({ source, destination, hops: HOPS, ...body }), to);
      host.subscribe(socket.datagram$, ({ bytes }) => {
        const message = decode(bytes);
        // A node that calls has forgotten the hog.
        if (message.type === 'initiate') destination = ANYBODY;
        if (message.type !== 'success') return;
        destination = message.source;
        send({ type: 'ack', sequence: 0 });
      });
      return () => {
        if (destination === ANYBODY) return send({ type: 'initiate', sequence: 0 });
        send({ type: 'keepAlive', sequence: 0 });
        for (const body of bodiesOf('routing', encodeTable(adverts))) send(body);
        for (const source of senders) send({ type: 'fileInit', sequence: 0 }, source);
      };
    }),
  ),
);
