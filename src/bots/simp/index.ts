import type { Address } from '../../actors/network.js';
import { serverOf } from '../../worlds/config.js';
import type { Note } from '../../worlds/engines/stop-and-wait/notes.js';
import type { Message } from '../../worlds/simp/codec.js';
import { simp } from '../../worlds/simp/index.js';
import { User } from '../../worlds/simp/server/user.js';
import type { Settings } from '../../worlds/simp/settings.js';
import { smallTalk } from '../engines/small-talk.js';
import type { Bot, WorldModule } from '../world-module.js';
import { caller } from './behaviours.js';
import { player } from './player.js';

/** A bot that calls some other bots and then its server, and declines all who call it. */
function calling(summary: string, visits: number): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const { random } = host;
      const others = (): Address[] =>
        config.roster.flatMap(({ name, address }) =>
          name === host.name || name === 'server' ? [] : [address],
        );
      const visited = visits > 0 ? random.shuffled(others()).slice(0, visits) : [];
      const hear: typeof actor.send = (event) => host.actors.has(actor) && actor.send(event);
      const user: User = new User(host, config, {
        ready: () => hear({ type: 'ready' }),
        invited: () => user.wish({ type: 'decline' }),
        opened: () => hear({ type: 'opened' }),
        noted: ({ type }) => type === 'told' && hear({ type }),
        ended: (ending, text) => ending !== 'dismissed' && hear({ type: 'ended', ending, text }),
      });
      const actor = host.spawn(caller, {
        name: 'caller',
        input: {
          user,
          addresses: [...visited, serverOf(config)],
          messages: config.settings.messages,
          remark: smallTalk(random),
          random,
          finish: (verdict) => host.finish(verdict),
        },
      });
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: simp,
  bots: {
    caller: calling('Calls the server until it is free, chats and leaves', 0),
    visitor: calling('Calls two other users first', 2),
  },
  machines: [caller],
  player,
};
