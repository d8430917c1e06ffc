import { chatConsole } from '../../worlds/engines/console/commands.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import { MAX_NAME_LENGTH, parseNames, REPLIES } from '../../worlds/udp-chat/codec/texts.js';
import { RESEND_MS } from '../../worlds/udp-chat/rules.js';
import type { Settings } from '../../worlds/udp-chat/settings.js';
import { ChatScreen } from '../engines/chat-screen.js';
import { namesakes, personName, renamed } from '../engines/namesakes.js';
import type { Player } from '../world-module.js';
import { openClient, type Client, type ClientEvent, type Polling } from './client/index.js';
import type { Command } from './client/session.js';

/** Whether it polls or resends, each other person's client is heard from within `RESEND_MS`. */
const POLLING: Polling = { silenceMs: RESEND_MS, holdMs: RESEND_MS + 1000 };
const FORGOTTEN =
  'the server has restarted or dropped you: connecting again; lines may have been missed';

export const player: Player<Settings, Note> = {
  scenario: 'udp-chat-play',
  start(host, config) {
    const screen = new ChatScreen(host.clock);
    const { user: wanted = host.name } = config.settings;
    const first = config.settings.user ?? personName(wanted, MAX_NAME_LENGTH);
    let names = namesakes(first, MAX_NAME_LENGTH, () => 1);
    let lastName = wanted;
    let client: Client | undefined;
    const command = (wanted: Command): string | undefined =>
      client ? client.command(wanted) : 'that cannot be done now';
    const tryNextName = (): void => {
      const [name, ...others] = names;
      names = others;
      if (name === undefined) screen.write('choose a /name');
      else command({ type: 'login', text: name });
    };
    const see = (event: ClientEvent): void => {
      if (event.type === 'invited') return screen.write('/accept or /refuse');
      if (event.type === 'forgotten') return screen.write(FORGOTTEN, 'warn');
      const isRefused = event.type === 'refused' && client?.session.snapshot.matches('offline');
      if (isRefused && event.text === REPLIES.nameTaken.text && names.length > 0)
        return tryNextName();
      if (event.type === 'named') {
        if (names.length > 0 && event.name !== lastName)
          screen.write(renamed(lastName, event.name));
        lastName = event.name;
      }
      screen.post(event);
      if (!isRefused) return;
      names = [];
      tryNextName();
    };
    host.subscribe(openClient(host, config, POLLING), (opened) => {
      client = opened;
      host.subscribe(opened.event$, see);
      tryNextName();
    });
    const propose = (isDirect: boolean) => (names?: string) =>
      command({ type: 'propose', text: parseNames(names ?? '').join(','), isDirect });
    const quit = (): string | undefined => command({ type: 'logout' });
    const commands = {
      'say TEXT': (text: string) => (client ? client.say(text) : 'that cannot be done now'),
      who: () => command({ type: 'who' }),
      'invite [NAME,NAME]': propose(false),
      'direct [NAME,NAME]': propose(true),
      accept: () => command({ type: 'join' }),
      refuse: () => command({ type: 'decline' }),
      leave: () => command({ type: 'leave' }),
      'name NAME': (text: string) => command({ type: 'login', text }),
      quit,
    };
    return { ...chatConsole(commands), scene: () => screen.scene(), shutDown: quit };
  },
};
