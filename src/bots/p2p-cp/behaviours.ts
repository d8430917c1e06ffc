import { map } from 'rxjs';
import { formatAddress } from '../../actors/network.js';
import { openSocket } from '../../actors/sockets.js';
import { encode, packetOf, type Part } from '../../worlds/p2p-cp/codec.js';
import { DOWNLOADS, ROUTING } from '../../worlds/p2p-cp/rules.js';
import type { Settings } from '../../worlds/p2p-cp/settings.js';
import { hogOf } from '../engines/mesh/hog.js';

/** At an address that is set aside for examples. */
const madeUp = (n: number): string => `192.0.2.1:${n + 1}`;

export const hog = hogOf<Settings>(2 * ROUTING.heartbeatMs, (host, { address, settings }, to) =>
  openSocket(host, address).pipe(
    map((socket) => {
      const id = `${settings.address ?? socket.address.host}:${socket.address.port}`;
      const adverts = Array.from({ length: ROUTING.capacity }, (_, n) => ({
        to: madeUp(n),
        distance: 1,
      }));
      const files = Array.from({ length: 2 * DOWNLOADS.total }, (_, n): Part => {
        const source = n % 2 === 0 ? id : madeUp(n);
        return { type: 'fileInfo', source, sequence: n, chunks: 1, data: Buffer.from('never') };
      });
      const parts: Part[] = [{ type: 'routingUpdate', adverts }, ...files];
      const datagrams = parts.map((part) => encode(packetOf(id, formatAddress(to), part)));
      return () => datagrams.forEach((bytes) => socket.send(bytes, to));
    }),
  ),
);
