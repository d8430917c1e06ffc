import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-p2p/codec.js';
import { udpP2p } from '../../worlds/udp-p2p/index.js';
import type { Operator } from '../../worlds/udp-p2p/link.js';
import { openNode } from '../../worlds/udp-p2p/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import { smallTalk } from '../engines/small-talk.js';
import type { Bot, Listing } from '../listing.js';
import { cargo } from './cargo.js';
import { errands, type Errand } from './errands.js';
import { player } from './player.js';

const RAMBLE_REMARKS = 10;

/** A bot that sets the fragment size, talks, sends a file, and hangs up once the peer is silent. */
function peer(summary: string, stayMs: number): Bot<Settings, Note> {
  return {
    summary,
    start(host, seat) {
      const { fragmentSize, messages } = seat.settings;
      const remark = smallTalk(host.random);
      const ramble = (): string => Array.from({ length: RAMBLE_REMARKS }, remark).join('. ');
      const file = cargo(host, seat.settings);
      const talk = (_: unknown, n: number): Errand => {
        return (transfers) => transfers.say(n % 3 === 2 ? ramble() : remark());
      };
      const actor = host.spawn(errands, {
        name: 'errands',
        input: {
          errands: [
            (transfers) => transfers.setFragmentSize(fragmentSize),
            ...Array.from({ length: messages }, talk),
            (transfers) => transfers.sendFile(file),
          ],
          random: host.random,
          stayMs,
          finish: (verdict) => host.finish(verdict),
        },
      });
      const operator: Operator = {
        connected: (link) => actor.send({ type: 'connected', link }),
        noted: ({ type }) => type === 'told' && actor.send({ type }),
        ended: (text) => actor.send({ type: 'ended', text }),
      };
      openNode(host, seat, { operator });
    },
  };
}

export const listing: Listing<Settings, Message, Note> = {
  world: udpP2p,
  bots: {
    peer: peer('Sets the fragment size, sends texts and a file, and disconnects', 2000),
    idler: peer('The same, but then stays long enough for a heartbeat', 7000),
    host: peer('The same, but stays until its peer has been silent for ten minutes', 600_000),
  },
  machines: [errands],
  player,
};
