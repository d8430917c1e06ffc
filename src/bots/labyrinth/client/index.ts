import { defaultIfEmpty, mergeMap } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import { ofType, silence } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, plain } from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { knowledgeOf, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';
import type { Behaviour } from '../behaviours.js';
import { bot } from './bot.js';

export function botWith(behaviourFor: (host: Host) => Behaviour): Program<Settings, Note> {
  return {
    start(host, config) {
      const { settings } = config;
      const [name, known] = [nameOf(host, settings), knowledgeOf(settings)];
      const input = { name, known, behaviour: behaviourFor(host), random: host.random };
      const end$ = connect(host, serverOf(config)).pipe(
        mergeMap((connection) => {
          const running = attach(host, connection, bot, { input, codec: clientCodec });
          const cue$ = running.heard$.pipe(ofType('startTurn', 'succeed', 'fail'));
          return running.receive(cue$.pipe(silence(settings.think, host.clock))).done$;
        }),
        defaultIfEmpty(known),
      );
      host.subscribe(end$, (last) => host.finish(verdictOf(last)));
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
