import { ofType } from '../../actors/operators.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-chat/codec/index.js';
import { MAX_NAME_LENGTH } from '../../worlds/udp-chat/codec/texts.js';
import { udpChat } from '../../worlds/udp-chat/index.js';
import { COUNT_MS, RESEND_MS, TRIES } from '../../worlds/udp-chat/rules.js';
import type { Settings } from '../../worlds/udp-chat/settings.js';
import { fumbler } from '../engines/fumbler.js';
import { nickname } from '../engines/small-talk.js';
import type { Bot, WorldModule } from '../world-module.js';
import { fumbles } from './behaviours/fumbles.js';
import { BEHAVIOURS, talker, type Behaviour } from './behaviours/index.js';
import { laggard } from './behaviours/laggard.js';
import { openClient } from './client/index.js';
import { client } from './client/session.js';
import { player } from './player.js';

const HEEDED = ['named', 'refused', 'invited', 'joined', 'listed', 'gone'] as const;

function botWith(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { random } = host;
      const { user = nickname(host.name, MAX_NAME_LENGTH), messages, stay } = config.settings;
      const input = { behaviour, name: user, messages, stayMs: stay, random };
      host.subscribe(openClient(host, config), (opened) => {
        const running = host.run(talker, { name: 'talker', input });
        running.receive(opened.event$.pipe(ofType(...HEEDED)), opened.backlog$);
        host.subscribe(running.emitted$, (command) => opened.command(command));
      });
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: udpChat,
  bots: {
    ...Object.fromEntries(Object.entries(BEHAVIOURS).map(([name, each]) => [name, botWith(each)])),
    laggard,
    fumbler: fumbler(fumbles),
  },
  machines: [client, talker],
  latecomers: () => ({
    bots: ['talker', 'host'].map((bot) => ({ bot, settings: { messages: 1, stay: '5s' } })),
    // By then the server has counted its clients, and dropped those that have vanished.
    afterMs: COUNT_MS + TRIES * RESEND_MS + 1000,
    withinMs: 60_000,
  }),
  player,
};
