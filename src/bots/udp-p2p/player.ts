import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { MAX_FRAGMENT_BYTES, parseFragmentSize } from '../../worlds/udp-p2p/codec/index.js';
import type { Operator } from '../../worlds/udp-p2p/server/link.js';
import { openNode } from '../../worlds/udp-p2p/server/node.js';
import type { Transfers } from '../../worlds/udp-p2p/server/transfers.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import { chatConsole } from '../engines/console.js';
import type { Player } from '../world-module.js';
import { fileToSend } from './client.js';

export const player: Player<Settings, Note> = {
  scenario: 'udp-p2p-play',
  start(host, config) {
    const view = new ChatView('user');
    const operator: Operator = {
      noted(note) {
        postNote(view, 'you', note);
        if (note.type === 'confirmed' && note.room) view.write({ text: 'sent', tone: 'good' });
      },
      ended: (text) => host.finish({ ok: true, text }),
    };
    view.write({ text: 'connecting', tone: 'dim' });
    const links = openNode(host, config, { operator });
    const online = (act: (transfers: Transfers) => string | undefined): string | undefined => {
      const [link] = links.values();
      return link?.transfers ? act(link.transfers) : 'there is no connection';
    };
    const disconnect = (): void => links.forEach((link) => link.disconnect());
    const commands = {
      'say TEXT': (text: string) => online((transfers) => transfers.say(text)),
      send: () => online((transfers) => transfers.sendFile(fileToSend(host, config.settings))),
      'setfragsize SIZE'(written: string) {
        const size = parseFragmentSize(written);
        if (!size) return `a size is from 1 to ${MAX_FRAGMENT_BYTES}`;
        return online((transfers) => transfers.setFragmentSize(size));
      },
      disconnect,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: disconnect };
  },
};
