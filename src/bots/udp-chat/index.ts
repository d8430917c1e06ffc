import type { ActorRefFrom } from 'xstate';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/udp-chat/codec/index.js';
import { MAX_NAME_LENGTH } from '../../worlds/udp-chat/codec/texts.js';
import { udpChat } from '../../worlds/udp-chat/index.js';
import type { Settings } from '../../worlds/udp-chat/settings.js';
import { nickname, smallTalk } from '../engines/small-talk.js';
import type { Bot, WorldModule } from '../world-module.js';
import { BLUNDERS, habits, type Behaviour } from './behaviours.js';
import { Terminal } from './client/index.js';
import { client } from './client/session.js';
import { player } from './player.js';

const HEEDED = new Set<Note['type']>(['named', 'refused', 'notice', 'joined', 'listed', 'gone']);

function botWith(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { random } = host;
      const { user = nickname(host.name, MAX_NAME_LENGTH), messages, stay } = config.settings;
      const terminal = new Terminal(host, config, {
        ready: () => actor.send({ type: 'ready' }),
        noted: (note) => HEEDED.has(note.type) && host.actors.has(actor) && actor.send(note),
      });
      const actor: ActorRefFrom<typeof habits> = host.spawn(habits, {
        name: 'habits',
        input: {
          terminal,
          behaviour,
          name: user,
          messages,
          stayMs: stay,
          remark: smallTalk(random),
          random,
        },
      });
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: udpChat,
  bots: {
    talker: botWith({ summary: 'Talks in public, and in any chat that it is invited to' }),
    host: botWith({ summary: 'Also hosts a chat through the server', hosts: 'centralised' }),
    plotter: botWith({ summary: 'Also hosts a chat past the server', hosts: 'decentralised' }),
    loner: botWith({ summary: 'Refuses every invitation', refuses: true }),
    blunderer: botWith({
      summary: 'Hosts a chat, and makes the mistakes that earn the errors 14 to 17',
      hosts: 'centralised',
      blunders: BLUNDERS,
    }),
  },
  machines: [client, habits],
  player,
};
