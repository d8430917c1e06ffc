import { pipe, tap } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import { dial } from '../../../actors/sockets.js';
import { wire, type Codec } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, plain } from '../../../worlds/labyrinth/codec/index.js';
import type { Command, Reply } from '../../../worlds/labyrinth/codec/messages.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';
import type { Behaviour } from '../behaviours.js';
import { bot } from './bot.js';

/** The knowledge takes in each message before the machine does. */
export function remembering(knowledge: Knowledge): Codec<Reply, Command> {
  return {
    decode: pipe(
      clientCodec.decode,
      tap((reply) => knowledge.follow(reply)),
    ),
    encode(command) {
      knowledge.follow(command);
      return clientCodec.encode(command);
    },
  };
}

export function nameOf(host: Host, { name }: Settings): string {
  return plain(name ?? '') || host.name;
}

/** To lose a game is still to have played it. */
export function verdictOf({ ending, gold, hitPoints, turns }: Knowledge): Verdict {
  if (!ending) return { ok: false, text: 'lost the server before the game was over' };
  if (ending === 'won') return { ok: true, text: `escaped with ${gold} gold in ${turns} turns` };
  if (hitPoints <= 0) return { ok: true, text: 'was killed' };
  if (turns > 0) return { ok: true, text: `lost, with ${gold} gold` };
  return { ok: false, text: 'never had a turn: the game was full or over' };
}

export function playing(behaviourFor: (host: Host) => Behaviour): Program<Settings, Note> {
  return {
    start(host, config) {
      const { settings } = config;
      const knowledge = new Knowledge(settings);
      const behaviour = behaviourFor(host);
      const input = {
        name: nameOf(host, settings),
        knowledge,
        thinkMs: settings.think,
        choose: () => behaviour(knowledge, host.random),
      };
      const onEnd = (): void => host.finish(verdictOf(knowledge));
      dial(host, serverOf(config), (connection) =>
        wire(host, connection, bot, { input, codec: remembering(knowledge), onEnd }),
      );
    },
  };
}
