import { ChatView } from '../../worlds/engines/rooms/view/chat-view.js';
import { postNote, type Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { MAX_NAME_LENGTH, parseNames } from '../../worlds/udp-chat/codec/texts.js';
import type { Settings } from '../../worlds/udp-chat/settings.js';
import { chatConsole } from '../engines/console.js';
import { nickname } from '../engines/small-talk.js';
import type { Player } from '../world-module.js';
import { Terminal } from './client/index.js';

export const player: Player<Settings, Note> = {
  scenario: 'udp-chat-play',
  start(host, config) {
    const view = new ChatView('user');
    const hint = (text: string): void => view.write({ text, tone: 'accent' });
    const { user = nickname(host.name, MAX_NAME_LENGTH) } = config.settings;
    const terminal: Terminal = new Terminal(host, config, {
      ready: () => terminal.wish({ type: 'login', text: user }),
      noted(note) {
        postNote(view, 'you', note);
        const state = terminal.actor.getSnapshot();
        if (note.type === 'refused' && state.matches('offline')) hint('choose a /name');
        if (note.type === 'notice' && state.matches({ online: { public: 'invited' } })) {
          hint('/accept or /refuse');
        }
      },
    });
    const propose = (isDirect: boolean) => (text?: string) =>
      terminal.wish({ type: 'propose', names: parseNames(text ?? ''), isDirect });
    const quit = (): string | undefined => terminal.wish({ type: 'logout' });
    const commands = {
      'say TEXT': (text: string) => terminal.wish({ type: 'say', text }),
      who: () => terminal.wish({ type: 'who' }),
      'invite [NAME,NAME]': propose(false),
      'direct [NAME,NAME]': propose(true),
      accept: () => terminal.wish({ type: 'join' }),
      refuse: () => terminal.wish({ type: 'decline' }),
      leave: () => terminal.wish({ type: 'leave' }),
      'name NAME': (text: string) => terminal.wish({ type: 'login', text }),
      quit,
    };
    return { ...chatConsole(commands, () => view.scene()), shutDown: quit };
  },
};
