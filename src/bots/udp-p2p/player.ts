import { formatAddress } from '../../actors/network.js';
import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { consoleOf } from '../../worlds/udp-p2p/server/console.js';
import { Node } from '../../worlds/udp-p2p/server/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import type { Player } from '../world-module.js';

/** A node like the server, so that another person can call it. */
export const player: Player<Settings, Note> = {
  scenario: 'udp-p2p-play',
  start(host, config) {
    const view = new ChatView('user');
    const node = new Node(host, config, { takesCallers: true });
    host.subscribe(node.listening$, (address) => {
      const text = `the protocol carries no names, so the others know you as ${formatAddress(address)}`;
      view.write({ text, tone: 'dim' });
    });
    host.subscribe(node.event$, (event) => {
      if (event.type === 'sent') {
        if (event.file) view.write({ text: `${event.file} (acknowledged)`, tone: 'good' });
      } else if (event.type === 'said') {
        view.post(host.name, node.links.size > 1 ? { ...event, to: event.peers?.[0] } : event);
      } else if (event.type !== 'connected' && event.type !== 'ended') {
        postNote(view, host.name, event);
      }
    });
    return {
      ...consoleOf(host, config, node),
      scene: () => [...view.scene(), ...node.transfers.panels()],
    };
  },
};
