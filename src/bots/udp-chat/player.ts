import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { MAX_NAME_LENGTH, parseNames } from '../../worlds/udp-chat/codec/texts.js';
import type { Settings } from '../../worlds/udp-chat/settings.js';
import { chatConsole } from '../engines/console.js';
import { nickname } from '../engines/small-talk.js';
import type { Player } from '../world-module.js';
import { openClient, type Client } from './client/index.js';
import type { Command } from './client/session.js';

export const player: Player<Settings, Note> = {
  scenario: 'udp-chat-play',
  start(host, config) {
    const view = new ChatView('user');
    const hint = (text: string): void => view.write({ text, tone: 'accent' });
    const { user = nickname(host.name, MAX_NAME_LENGTH) } = config.settings;
    let client: Client | undefined;
    const command = (wanted: Command): string | undefined =>
      client ? client.command(wanted) : 'that cannot be done now';
    host.subscribe(openClient(host, config), (opened) => {
      client = opened;
      host.subscribe(opened.event$, (event) => {
        if (event.type === 'invited') return hint('/accept or /refuse');
        postNote(view, 'you', event);
        const isOffline = opened.session.snapshot.matches('offline');
        if (event.type === 'refused' && isOffline) hint('choose a /name');
      });
      command({ type: 'login', text: user });
    });
    const propose = (isDirect: boolean) => (names?: string) =>
      command({ type: 'propose', text: parseNames(names ?? '').join(','), isDirect });
    const quit = (): string | undefined => command({ type: 'logout' });
    const commands = {
      'say TEXT': (text: string) => command({ type: 'say', text }),
      who: () => command({ type: 'who' }),
      'invite [NAME,NAME]': propose(false),
      'direct [NAME,NAME]': propose(true),
      accept: () => command({ type: 'join' }),
      refuse: () => command({ type: 'decline' }),
      leave: () => command({ type: 'leave' }),
      'name NAME': (text: string) => command({ type: 'login', text }),
      quit,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: quit };
  },
};
