import { defaultIfEmpty, mergeMap, of, Subject, type Observable } from 'rxjs';
import { assign, emit, enqueueActions, setup } from 'xstate';
import { attach } from '../../../actors/attach.js';
import { send, type Effect } from '../../../actors/effects.js';
import type { Host } from '../../../actors/host.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import { ofType, silence, type Silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import {
  clientCodec,
  isView,
  plain,
  type Command,
  type Reply,
} from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import {
  knowledgeOf,
  learn,
  tileHere,
  type Knowledge,
} from '../../../worlds/labyrinth/rules/knowledge.js';
import { GOLD, HEALTH } from '../../../worlds/labyrinth/rules/maze.js';
import { escapeOf } from '../../../worlds/labyrinth/rules/words.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';
import { champion, type Answer, type Question } from '../behaviours/champion/index.js';
import { FIND, isRich, pursue, type Behaviour, type Target } from '../behaviours/index.js';
import { assess, type Reception } from './complaints.js';

const RESPONSE_MS = 90_000;
const WAITING_MS = 30 * 60_000;

/** A complaint has had its grace. */
type Stuck = { type: 'stuck' };
export type Heard = Reply | LinkEvent | Silence | Stuck | Answer;

interface Context {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly random: Random;
  readonly known: Knowledge;
  readonly target?: Target;
  readonly reception?: Reception;
}

/** How a connection ended. */
interface Outcome {
  readonly known: Knowledge;
  readonly reception?: Reception;
}

const botSetup = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Effect<Command> | Question,
    output: {} as Outcome,
  },
  delays: { response: RESPONSE_MS, patience: WAITING_MS },
  guards: {
    canAct: ({ context, event }) =>
      context.known.hasTurn && event.type === 'lookReply' && isView(event.rows),
    answered: ({ context }) => !context.known.pending,
    unanswered: ({ context }) => !!context.known.pending,
    asksChampion: ({ context }) => !!context.behaviour.asksChampion,
    choosesForItself: ({ context }) => !!context.behaviour.choose,
    canWin: ({ context }) => isRich(context.known) && !!FIND.exit(context),
    picksFight: ({ context }) =>
      !!context.behaviour.aggressive && tileHere(context.known) !== GOLD && !!FIND.rival(context),
    wantsLoot: ({ context }) => !isRich(context.known) && !!FIND.loot(context),
    canExplore: ({ context }) => !!FIND.frontier(context),
    mightWin: ({ context }) => context.known.goal === undefined && !!FIND.exit(context),
    knowsLeftovers: ({ context }) => !!FIND.leftovers(context),
    seesRival: ({ context }) => !!FIND.rival(context),
    isGold: ({ context }) => context.target?.tile === GOLD,
    isPotion: ({ context }) => context.target?.tile === HEALTH,
  },
  actions: {
    learn: enqueueActions(
      ({ context: { known, reception: before = {} }, event, enqueue, self }) => {
        if (event.type === 'stuck' || event.type === 'answer') return;
        const reception = assess(before, event, known, self.getSnapshot().value === 'looking');
        const { complaint } = reception;
        enqueue.assign({ known: learn(known, event), reception });
        if (complaint === before.complaint) return;
        if (complaint) enqueue.raise({ type: 'stuck' }, { id: 'stuck', delay: complaint.graceMs });
        else enqueue.cancel('stuck');
      },
    ),
    timeOut: assign(({ context: { reception } }, text: string) => ({
      reception: { ...reception, isAdmitted: true, complaint: { text, graceMs: 0 } },
    })),
    aim: assign({ target: ({ context }, what: keyof typeof FIND) => FIND[what](context) }),
    ask: emit(({ context: { known } }): Question => ({ type: 'question', known })),
    act: enqueueActions(({ context: { behaviour, known, random, target }, event, enqueue }) => {
      const chosen = event.type === 'answer' ? event.action : behaviour.choose?.(known, random);
      const message = chosen ?? pursue(known, random, target);
      enqueue.assign({ known: learn(known, message) });
      enqueue.emit({ type: 'send', message });
    }),
  },
});

const to = (target: string) => ({ target, actions: 'learn' }) as const;
const giveUp = (params: string) =>
  ({ target: 'gaveUp', actions: { type: 'timeOut', params } }) as const;
const aimAt = (params: keyof typeof FIND) => ({ type: 'aim', params }) as const;

/**
 * A bot looks before each action. An ENDTURN that the last action caused then arrives before the
 * view does, so the bot never acts out of turn, however slow the network is. `silence` tells
 * it that it has thought for long enough.
 */
export const bot = botSetup.createMachine({
  id: 'bot',
  context: ({ input }) => input,
  output: ({ context: { known, reception } }) => ({ known, reception }),
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'waiting',
  on: {
    win: to('.won'),
    lose: to('.lost'),
    disconnected: to('.gaveUp'),
    stuck: '.gaveUp',
    '*': { actions: 'learn' },
  },
  states: {
    waiting: {
      after: { patience: giveUp(`had no turn for ${WAITING_MS / 60_000} minutes`) },
      on: { startTurn: to('thinking') },
    },
    thinking: { on: { silence: 'looking', endOfTurn: to('waiting') } },
    looking: {
      entry: send({ type: 'look' }),
      after: { response: giveUp(`got no view in ${RESPONSE_MS / 1000} s`) },
      on: { lookReply: [{ guard: 'canAct', ...to('choosing') }, to('waiting')] },
    },
    choosing: {
      always: [
        { guard: 'asksChampion', target: 'asking' },
        { guard: 'choosesForItself', target: 'acting.improvising' },
        { guard: 'canWin', target: 'acting.leaving', actions: aimAt('exit') },
        { guard: 'picksFight', target: 'acting.fighting', actions: aimAt('rival') },
        { guard: 'wantsLoot', target: 'acting.fetching', actions: aimAt('loot') },
        { guard: 'canExplore', target: 'acting.exploring', actions: aimAt('frontier') },
        // With the map known, the rest of the gold is in other pockets, or under their feet.
        { guard: 'mightWin', target: 'acting.leaving', actions: aimAt('exit') },
        { guard: 'knowsLeftovers', target: 'acting.fetching', actions: aimAt('leftovers') },
        { guard: 'seesRival', target: 'acting.fighting', actions: aimAt('rival') },
        { target: 'acting.patrolling', actions: aimAt('longestUnseen') },
      ],
    },
    asking: { entry: 'ask', on: { answer: 'acting.advised', endOfTurn: to('waiting') } },
    acting: {
      entry: 'act',
      after: {
        response: {
          guard: 'unanswered',
          ...giveUp(`got no response to an action in ${RESPONSE_MS / 1000} s`),
        },
      },
      on: { silence: { guard: 'answered', target: 'looking' }, endOfTurn: to('waiting') },
      initial: 'exploring',
      states: {
        exploring: {},
        fetching: {
          always: [
            { guard: 'isGold', target: 'fetchingGold' },
            { guard: 'isPotion', target: 'healing' },
            'arming',
          ],
        },
        fetchingGold: {},
        healing: {},
        arming: {},
        fighting: {},
        patrolling: {},
        leaving: {},
        improvising: {},
        advised: {},
      },
    },
    won: { type: 'final' },
    lost: { type: 'final' },
    gaveUp: { type: 'final' },
  },
});

/** What a bot says besides its play. */
type Commentary = (heard$: Observable<Heard>, known: () => Knowledge) => Observable<Command>;

export function botWith(
  behaviourFor: (host: Host) => Behaviour,
  commentary?: Commentary,
): Program<Settings, Note> {
  return {
    start(host, config) {
      const { settings } = config;
      const [name, known] = [nameOf(host, settings), knowledgeOf(settings)];
      const behaviour = behaviourFor(host);
      let hasActed = false;
      const playAs = (name: string): Observable<Outcome> =>
        connect(host, serverOf(config)).pipe(
          mergeMap((connection) => {
            const input = { name, known, behaviour, random: host.random };
            const relayed$ = new Subject<Command>();
            const running = attach(host, connection, bot, { input, codec: clientCodec, relayed$ });
            if (behaviour.asksChampion) {
              const mind = host.run(champion, { name: 'champion', input });
              const question$ = running.emitted$.pipe(ofType('question'));
              mind.receive(question$).stopOn(running.ended$);
              running.receive(mind.emitted$);
            }
            const said$ = commentary?.(running.heard$, () => running.snapshot.context.known);
            if (said$) host.subscribe(said$, (command) => relayed$.next(command));
            host.subscribe(running.heard$.pipe(ofType('lookReply')), () => (hasActed = true));
            const cue$ = running.heard$.pipe(ofType('startTurn', 'succeed', 'fail'));
            return running.receive(cue$.pipe(silence(settings.think, host.clock))).done$;
          }),
          defaultIfEmpty({ known }),
        );
      // HELLO may be said only once, so another name takes another connection.
      const end$ = playAs(name).pipe(
        mergeMap((first) =>
          isTurnedAway(first) ? playAs(plainerName(name, host.random)) : of(first),
        ),
      );
      host.subscribe(end$, (last) =>
        host.finish(verdictOf(host.name, last.known, last.reception?.complaint?.text)),
      );
      return { hasActed: () => hasActed };
    },
  };
}

export function nameOf(host: Host, { name }: Settings): string {
  return plain(name ?? '') || host.name;
}

function isTurnedAway({ known, reception }: Outcome): boolean {
  return !known.ending && !!reception?.complaint && !reception.isAdmitted;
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
