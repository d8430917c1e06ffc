import { ofType } from '../../actors/operators.js';
import { serverOf } from '../../worlds/config.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/simp/codec.js';
import { simp } from '../../worlds/simp/index.js';
import { TRIES, User } from '../../worlds/simp/server/user.js';
import type { Settings } from '../../worlds/simp/settings.js';
import { fumbler } from '../engines/fumbler.js';
import type { Bot, WorldModule } from '../world-module.js';
import { fumbles } from './behaviours/fumbles.js';
import { caller } from './behaviours/index.js';
import { player } from './player/index.js';

/** A bot that calls some other bots and then its server, and declines all who call it. */
function calling(summary: string, otherCalls: number): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { random } = host;
      const bots = config.roster.filter(({ name }) => name !== host.name && name !== 'server');
      const called = otherCalls > 0 ? random.shuffled(bots).slice(0, otherCalls) : [];
      const input = {
        others: called.map(({ address }) => address),
        server: serverOf(config),
        messages: config.settings.messages,
        random,
      };
      const user = new User(host, config);
      const running = host.run(caller, { name: 'caller', input });
      running.receive(user.event$.pipe(ofType('ready', 'connected', 'told', 'confirmed', 'ended')));
      host.subscribe(running.emitted$, (command) => user.command(command));
      host.subscribe(running.done$, (verdict) => host.finish(verdict));
      host.subscribe(user.event$.pipe(ofType('invited')), () => user.command({ type: 'decline' }));
      user.open();
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: simp,
  bots: {
    caller: calling('Calls the server until it is free, chats and leaves', 0),
    visitor: calling('Calls two other users first', 2),
    fumbler: fumbler(fumbles),
  },
  machines: [caller],
  latecomers({ idle, timeout }) {
    if (timeout < 50) return 'a caller gives up before an answer can come';
    // A partner who vanished holds the server until the chat is idle and its FIN has failed.
    const afterMs = idle + 2 * TRIES * timeout;
    return { bots: [{ bot: 'caller', settings: { messages: 2 } }], afterMs, withinMs: 70_000 };
  },
  player,
};
