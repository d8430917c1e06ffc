import { filter, merge } from 'rxjs';
import { ofType, silence } from '../../actors/operators.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-p2p/codec/index.js';
import { udpP2p } from '../../worlds/udp-p2p/index.js';
import { Node } from '../../worlds/udp-p2p/server/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import { fumbler } from '../engines/fumbler.js';
import type { Bot, WorldModule } from '../world-module.js';
import { fumbles } from './behaviours/fumbles.js';
import { hog } from './behaviours/hog.js';
import { fileJob, peer } from './behaviours/index.js';
import { player } from './player.js';

const LATE_FILE = Buffer.from('sent once the network was calm\n');

const bot: Bot<Settings, Note> = {
  summary: 'Sets the fragment size, sends texts and a file, and disconnects',
  start(host, config) {
    const { fragmentSize, messages, stay } = config.settings;
    const file = fileJob(host, config.settings);
    const input = { fragmentSize, messages, file, random: host.random };
    const running = host.run(peer, { name: 'peer', input });
    const { links, event$ } = new Node(host, config);
    const quiet$ = merge(event$, running.emitted$).pipe(
      ofType('stay', 'told', 'parted'),
      silence(stay, host.clock),
      filter(() => ![...links.values()].some((link) => link.isReceiving)),
    );
    running.receive(event$.pipe(ofType('connected', 'sent', 'ended')), quiet$);
    host.subscribe(running.emitted$, (effect) => {
      const [link] = links.values();
      if (effect.type === 'disconnect') link?.disconnect();
      else if (effect.type !== 'stay') link?.add(effect);
    });
    host.subscribe(running.done$, (verdict) => host.finish(verdict));
  },
};

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: udpP2p,
  bots: {
    peer: bot,
    caller: { ...bot, summary: 'Does as a peer does, but always with the server' },
    fumbler: fumbler(fumbles),
    hog,
  },
  machines: [peer],
  latecomers({ maxFileSize }) {
    if (maxFileSize < LATE_FILE.length) return 'the server takes no files';
    const file = { name: 'late.txt', base64: LATE_FILE.toString('base64') };
    const settings = { file, fragmentSize: 16, messages: 1, damage: 0, stay: '1s' };
    return { bots: [{ bot: 'caller', settings }], afterMs: 1000, withinMs: 20_000 };
  },
  player,
};
