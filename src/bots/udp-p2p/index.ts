import { filter, merge } from 'rxjs';
import { ofType, silence } from '../../actors/operators.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-p2p/codec/index.js';
import { udpP2p } from '../../worlds/udp-p2p/index.js';
import { openNode } from '../../worlds/udp-p2p/server/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { fileJob, peer } from './behaviours.js';
import { player } from './player.js';

const bot: Bot<Settings, Note> = {
  summary: 'Sets the fragment size, sends texts and a file, and disconnects',
  start(host, config) {
    const { fragmentSize, messages, stay } = config.settings;
    const file = fileJob(host, config.settings);
    const input = { fragmentSize, messages, file, random: host.random };
    const running = host.run(peer, { name: 'peer', input });
    const { links, event$ } = openNode(host, config);
    const quiet$ = merge(event$, running.emitted$).pipe(
      ofType('stay', 'told', 'parted'),
      silence(stay, host.clock),
      filter(() => ![...links.values()].some((link) => link.isReceiving)),
    );
    running.receive(event$.pipe(ofType('connected', 'sent', 'ended')), quiet$);
    host.subscribe(running.emitted$, (effect) => {
      const [link] = links.values();
      if (effect.type === 'disconnect') link?.order$.next(effect);
      else if (effect.type !== 'stay') link?.add(effect);
    });
    host.subscribe(running.done$, (verdict) => host.finish(verdict));
  },
};

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: udpP2p,
  bots: { peer: bot },
  machines: [peer],
  player,
};
