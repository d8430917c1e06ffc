import { defaultIfEmpty, filter, map, mergeMap, of, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import { MessageLink } from '../../../actors/link.js';
import type { Connection } from '../../../actors/network.js';
import { ofType, silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, plain, type Command, type Reply } from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import { knowledgeOf, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { escapeOf } from '../../../worlds/labyrinth/rules/words.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';
import { champion } from '../behaviours/champion/index.js';
import type { Behaviour } from '../behaviours/index.js';
import { bot } from './bot.js';
import { Interpreter } from './interpreter.js';

/** How a connection ended. */
interface Outcome {
  readonly known: Knowledge;
  readonly complaint?: string;
  /** The server refused its name, and so might take another. */
  readonly isTurnedAway?: boolean;
}

/** What a bot says besides its play. */
type Commentary = (heard$: Observable<Reply>, known: () => Knowledge) => Observable<Command>;

function outcomeOf({ known, reception }: Interpreter, timedOut?: string): Outcome {
  if (timedOut) return { known, complaint: timedOut };
  const complaint = reception.complaint?.text;
  return { known, complaint, isTurnedAway: !known.ending && !!complaint && !reception.isAdmitted };
}

export function botWith(
  behaviourFor: (host: Host) => Behaviour,
  commentary?: Commentary,
): Program<Settings, Note> {
  return {
    start(host, config) {
      const { settings } = config;
      const [name, known] = [nameOf(host, settings), knowledgeOf(settings)];
      const behaviour = behaviourFor(host);
      let interpreter: Interpreter | undefined;
      function play(connection: Connection, name: string): Observable<Outcome> {
        const { peer } = connection;
        const input = { name, known, behaviour, random: host.random };
        const running = host.run(bot, { name: `${bot.id} to ${peer}`, input, peer });
        const link = new MessageLink(host, connection, { codec: clientCodec });
        const own = (interpreter = new Interpreter(known, host.clock));
        host.subscribe(link.heard$, (reply) => own.heard(reply));
        host.subscribe(running.emitted$, (effect) => {
          if (effect.type !== 'send') return;
          own.sent(effect.message);
          link.send(effect.message);
        });
        host.subscribe(running.ended$, () => {
          own.stop();
          link.close();
        });
        if (behaviour.asksChampion) {
          const mind = host.run(champion, { name: 'champion', input });
          const question$ = running.emitted$.pipe(ofType('question'));
          mind.receive(question$).stopOn(running.ended$);
          running.receive(mind.emitted$);
        }
        const said$ = commentary?.(link.heard$, () => own.known);
        if (said$) host.subscribe(said$, (command) => link.send(command));
        const thought$ = link.heard$.pipe(
          ofType('startTurn', 'succeed', 'fail'),
          silence(settings.think, host.clock),
          filter(() => own.known.hasTurn),
          map(({ type }) => ({ type, known: own.known })),
        );
        running.receive(own.cue$, thought$);
        link.read(running);
        return running.done$.pipe(map(({ timedOut }) => outcomeOf(own, timedOut)));
      }
      const playAs = (name: string): Observable<Outcome> =>
        connect(host, serverOf(config)).pipe(
          mergeMap((connection) => play(connection, name)),
          defaultIfEmpty<Outcome, Outcome>({ known }),
        );
      // HELLO may be said only once, so another name takes another connection.
      const end$ = playAs(name).pipe(
        mergeMap((first) =>
          first.isTurnedAway ? playAs(plainerName(name, host.random)) : of(first),
        ),
      );
      host.subscribe(end$, (last) => host.finish(verdictOf(host.name, last.known, last.complaint)));
      return { hasActed: () => !!interpreter?.known.views };
    },
  };
}

export function nameOf(host: Host, { name }: Settings): string {
  return plain(name ?? '') || host.name;
}

/** At most eight letters and digits, which the strictest servers ask for, and unlikely to be taken. */
function plainerName(name: string, random: Random): string {
  return `${name.replace(/[^a-z]/gi, '').slice(0, 5) || 'bot'}${random.int(100, 999)}`;
}

/** It follows the member's name. To lose a game is still to have played it. */
export function verdictOf(member: string, known: Knowledge, complaint?: string): Verdict {
  const { ending, gold, turns } = known;
  if (!ending) return { ok: false, text: complaint ?? 'lost the server before the game was over' };
  if (ending === 'won') return { ok: true, text: escapeOf(known) };
  if (ending === 'dead') return { ok: true, text: member === 'you' ? 'were killed' : 'was killed' };
  if (turns > 0) return { ok: true, text: `lost, with ${gold} gold` };
  return { ok: false, text: 'never had a turn: the game was full or over' };
}
