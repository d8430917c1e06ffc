import { defaultIfEmpty, mergeMap, Subject, type Observable } from 'rxjs';
import { assign, enqueueActions, setup } from 'xstate';
import { attach } from '../../actors/attach.js';
import { send, type Effect } from '../../actors/effects.js';
import type { Host } from '../../actors/host.js';
import type { Verdict } from '../../actors/journal.js';
import type { LinkEvent } from '../../actors/link.js';
import { ofType, silence, type Silence } from '../../actors/operators.js';
import type { Random } from '../../actors/random.js';
import { connect } from '../../actors/sockets.js';
import { serverOf } from '../../worlds/config.js';
import { clientCodec, plain, type Command, type Reply } from '../../worlds/labyrinth/codec.js';
import type { Note } from '../../worlds/labyrinth/notes.js';
import {
  knowledgeOf,
  learn,
  tileHere,
  type Knowledge,
} from '../../worlds/labyrinth/rules/knowledge.js';
import { GOLD, HEALTH } from '../../worlds/labyrinth/rules/maze.js';
import type { Settings } from '../../worlds/labyrinth/settings.js';
import type { Program } from '../../worlds/world.js';
import { FIND, pursue, type Behaviour, type Target } from './behaviours/index.js';

const RESPONSE_MS = 90_000;
const WAITING_MS = 30 * 60_000;

export type Heard = Reply | LinkEvent | Silence;

interface Context {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly random: Random;
  readonly known: Knowledge;
  readonly target?: Target;
}

const isRich = ({ gold, goal = Infinity }: Knowledge): boolean => gold >= goal;

const botSetup = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Effect<Command>,
    output: {} as Knowledge,
  },
  delays: { response: RESPONSE_MS, patience: WAITING_MS },
  guards: {
    hasTurn: ({ context }) => context.known.hasTurn,
    answered: ({ context }) => !context.known.pending,
    unanswered: ({ context }) => !!context.known.pending,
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
    learn: assign({ known: ({ context, event }) => learn(context.known, event) }),
    aim: assign({ target: ({ context }, what: keyof typeof FIND) => FIND[what](context) }),
    act: enqueueActions(({ context: { behaviour, known, random, target }, enqueue }) => {
      const message = behaviour.choose?.(known, random) ?? pursue(known, random, target);
      enqueue.assign({ known: learn(known, message) });
      enqueue.emit({ type: 'send', message });
    }),
  },
});

const to = (target: string) => ({ target, actions: 'learn' }) as const;
const aimAt = (params: keyof typeof FIND) => ({ type: 'aim', params }) as const;

/**
 * A bot looks before each action. An ENDTURN that the last action caused then arrives before the
 * view does, so the bot never acts out of turn, however slow the network is. `silence` tells
 * it that it has thought for long enough.
 */
export const bot = botSetup.createMachine({
  id: 'bot',
  context: ({ input }) => input,
  output: ({ context }) => context.known,
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'waiting',
  on: {
    win: to('.won'),
    lose: to('.lost'),
    disconnected: to('.gaveUp'),
    '*': { actions: 'learn' },
  },
  states: {
    waiting: { after: { patience: 'gaveUp' }, on: { startTurn: to('thinking') } },
    thinking: { on: { silence: 'looking', endOfTurn: to('waiting') } },
    looking: {
      entry: send({ type: 'look' }),
      after: { response: 'gaveUp' },
      on: { lookReply: [{ guard: 'hasTurn', ...to('choosing') }, to('waiting')] },
    },
    choosing: {
      always: [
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
    acting: {
      entry: 'act',
      after: { response: { guard: 'unanswered', target: 'gaveUp' } },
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
      const input = { name, known, behaviour: behaviourFor(host), random: host.random };
      const end$ = connect(host, serverOf(config)).pipe(
        mergeMap((connection) => {
          const relayed$ = new Subject<Command>();
          const running = attach(host, connection, bot, { input, codec: clientCodec, relayed$ });
          const said$ = commentary?.(running.heard$, () => running.snapshot.context.known);
          if (said$) host.subscribe(said$, (command) => relayed$.next(command));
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
