import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-p2p/codec/index.js';
import { udpP2p } from '../../worlds/udp-p2p/index.js';
import type { Operator } from '../../worlds/udp-p2p/server/link.js';
import { openNode } from '../../worlds/udp-p2p/server/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import { smallTalk } from '../engines/small-talk.js';
import type { Bot, WorldModule } from '../world-module.js';
import { errands, type Task } from './behaviours.js';
import { fileToSend } from './client.js';
import { player } from './player.js';

const RAMBLE_REMARKS = 10;

const peer: Bot<Settings, Note> = {
  summary: 'Sets the fragment size, sends texts and a file, and disconnects',
  start(host, config) {
    const { fragmentSize, messages, stay } = config.settings;
    const remark = smallTalk(host.random);
    const ramble = (): string => Array.from({ length: RAMBLE_REMARKS }, remark).join('. ');
    const file = fileToSend(host, config.settings);
    const talk = (_: unknown, n: number): Task => {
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
        stayMs: stay,
        finish: (verdict) => host.finish(verdict),
      },
    });
    const operator: Operator = {
      connected: (link) => actor.send({ type: 'connected', link }),
      noted: ({ type }) => type === 'told' && actor.send({ type }),
      ended: (text) => actor.send({ type: 'ended', text }),
    };
    openNode(host, config, { operator });
  },
};

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: udpP2p,
  bots: { peer },
  machines: [errands],
  player,
};
