import { pipe, tap } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import { dial } from '../../../actors/sockets.js';
import { wire, type Codec } from '../../../actors/wire.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, plain } from '../../../worlds/labyrinth/codec/index.js';
import type { Command, Reply } from '../../../worlds/labyrinth/codec/messages.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { Memory } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';
import type { Tactic } from '../behaviours.js';
import { bot } from './bot.js';

/** The memory takes in each message before the machine does. */
export function remembering(memory: Memory): Codec<Reply, Command> {
  return {
    decode: pipe(
      clientCodec.decode,
      tap((reply) => memory.follow(reply)),
    ),
    encode(command) {
      memory.follow(command);
      return clientCodec.encode(command);
    },
  };
}

export function nameOf(host: Host, { name }: Settings): string {
  return plain(name ?? '') || host.name;
}

/** To lose a game is still to have played it. */
export function verdictOf({ ending, gold, hitPoints, turns }: Memory): Verdict {
  if (!ending) return { ok: false, text: 'lost the server before the game was over' };
  if (ending === 'won') return { ok: true, text: `escaped with ${gold} gold in ${turns} turns` };
  if (hitPoints <= 0) return { ok: true, text: 'was killed' };
  if (turns > 0) return { ok: true, text: `lost, with ${gold} gold` };
  return { ok: false, text: 'never had a turn: the game was full or over' };
}

export function playing(tacticFor: (host: Host) => Tactic): Program<Settings, Note> {
  return {
    start(host, config) {
      const { settings } = config;
      const memory = new Memory(settings);
      const tactic = tacticFor(host);
      const input = {
        name: nameOf(host, settings),
        memory,
        thinkMs: settings.think,
        choose: () => tactic(memory, host.random),
      };
      const onEnd = (): void => host.finish(verdictOf(memory));
      dial(host, serverOf(config), (connection) =>
        wire(host, connection, bot, { input, codec: remembering(memory), onEnd }),
      );
    },
  };
}
