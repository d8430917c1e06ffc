import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { MAX_FRAGMENT_BYTES, parseFragmentSize } from '../../worlds/udp-p2p/codec/index.js';
import { sizeJob, textJob, type Job } from '../../worlds/udp-p2p/rules.js';
import { openNode } from '../../worlds/udp-p2p/server/node.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';
import { chatConsole } from '../engines/console.js';
import type { Player } from '../world-module.js';
import { fileJob } from './behaviours/index.js';

export const player: Player<Settings, Note> = {
  scenario: 'udp-p2p-play',
  start(host, config) {
    const view = new ChatView('user');
    view.write({ text: 'connecting', tone: 'dim' });
    const { links, event$ } = openNode(host, config);
    host.subscribe(event$, (event) => {
      if (event.type === 'ended') return host.finish({ ok: true, text: event.text });
      if (event.type !== 'connected' && event.type !== 'sent') postNote(view, 'you', event);
      if (event.type === 'confirmed' && event.room) view.write({ text: 'sent', tone: 'good' });
    });
    const send = (job: Job): string | undefined => {
      const [link] = links.values();
      return link ? link.add(job) : 'there is no connection';
    };
    const disconnect = (): void =>
      links.forEach((link) => link.order$.next({ type: 'disconnect' }));
    const commands = {
      'say TEXT': (text: string) => send(textJob(text)),
      send: () => send(fileJob(host, config.settings)),
      'setfragsize SIZE'(written: string) {
        const size = parseFragmentSize(written);
        return size ? send(sizeJob(size)) : `a size is from 1 to ${MAX_FRAGMENT_BYTES}`;
      },
      disconnect,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: disconnect };
  },
};
