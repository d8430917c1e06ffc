import { interval, take, type Observable } from 'rxjs';
import type { Host } from '../../actors/host.js';
import type { Tagged } from '../../actors/journal.js';
import type { Random } from '../../actors/random.js';
import { openSocket } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import type { Bot } from '../world-module.js';

/** What a fumbler sends in one world. */
export interface Fumbles {
  next(): Buffer;
  answer(bytes: Buffer): Buffer | undefined;
}

const DATAGRAMS = 60;

function ticks(host: Host): Observable<number> {
  return interval(host.random.pick([20, 150, 400]), host.scheduler).pipe(take(DATAGRAMS));
}

/** A bot that sends its server datagrams in no sound order. Only the server's end is journalled. */
export function fumbler<S extends object, N extends Tagged>(
  fumblesOf: (random: Random, settings: S) => Fumbles,
): Bot<S, N> {
  return {
    summary: 'Sends the server packets at random, wrong ones too, and then falls silent',
    start(host, config) {
      const server = serverOf(config);
      const fumbles = fumblesOf(host.random, config.settings);
      host.subscribe(openSocket(host, config.address), (socket) => {
        host.subscribe(socket.datagram$, ({ bytes }) => {
          const answer = fumbles.answer(bytes);
          if (answer) socket.send(answer, server);
        });
        host.subscribe(ticks(host), (n) => {
          socket.send(fumbles.next(), server);
          if (n + 1 < DATAGRAMS) return;
          socket.close();
          host.finish({ ok: true, text: `sent ${DATAGRAMS} datagrams` });
        });
      });
    },
  };
}

/** Now and then a datagram is cut short, or has one bit of its first `headerBytes` flipped. */
export function spoiled(bytes: Buffer, headerBytes: number, random: Random): Buffer {
  if (random.chance(0.9)) return bytes;
  if (random.chance(0.3)) return bytes.subarray(0, random.int(0, bytes.length - 1));
  const at = random.int(0, Math.min(headerBytes, bytes.length) - 1);
  const copy = Buffer.from(bytes);
  copy.writeUInt8(copy.readUInt8(at) ^ (1 << random.int(0, 7)), at);
  return copy;
}
