import { take, timer } from 'rxjs';
import { openSocket } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { encode, packet } from '../../../worlds/udp-p2p/codec/index.js';
import type { Settings } from '../../../worlds/udp-p2p/settings.js';
import type { Bot } from '../../world-module.js';

const [ROUNDS, ROUND_MS] = [3, 1000];

export const hog: Bot<Settings, Note> = {
  summary: 'Calls the server from more ports than it has room for, and finishes no handshake',
  start(host, config) {
    const { maxPeers, checksum } = config.settings;
    const syn = encode(packet('syn', 1), checksum);
    for (let n = 0; n <= maxPeers; n++) {
      host.subscribe(openSocket(host, { ...config.address, port: 0 }), (socket) =>
        host.subscribe(timer(0, ROUND_MS, host.scheduler).pipe(take(ROUNDS)), () =>
          socket.send(syn, serverOf(config)),
        ),
      );
    }
    host.clock.after(ROUNDS * ROUND_MS, () =>
      host.finish({ ok: true, text: `called from ${maxPeers + 1} ports` }),
    );
  },
};
