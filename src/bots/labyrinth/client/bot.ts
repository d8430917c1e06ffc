import { assign, emit, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Silence } from '../../../actors/operators.js';
import type { Random } from '../../../actors/random.js';
import { isView, type Command } from '../../../worlds/labyrinth/codec.js';
import { tileHere, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { GOLD, HEALTH } from '../../../worlds/labyrinth/rules/maze.js';
import type { Answer, Question } from '../behaviours/champion/index.js';
import { FIND, isRich, pursue, type Behaviour, type Target } from '../behaviours/index.js';

export const RESPONSE_MS = 90_000;
const WAITING_MS = 30 * 60_000;

/**
 * What may change a bot's state, with all that it knows by then. `silence` says that it has thought
 * for long enough, `timeout` that its last command is `RESPONSE_MS` old, and `stuck` that a
 * complaint has had its grace.
 */
export interface Cue {
  readonly type:
    'startTurn' | 'endOfTurn' | 'lookReply' | 'win' | 'lose' | 'silence' | 'timeout' | 'stuck';
  readonly known: Knowledge;
}

interface Input {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly random: Random;
  /** As of its last decision. */
  readonly known: Knowledge;
}

interface Context extends Input {
  readonly target?: Target;
  /** What it waited for in vain. */
  readonly timedOut?: string;
}

interface Moment {
  readonly context: Context;
  readonly event: Cue | Answer | LinkEvent | Silence;
}

const knownAt = ({ context, event }: Moment): Knowledge =>
  'known' in event ? event.known : context.known;
const find = (what: keyof typeof FIND, moment: Moment): Target | undefined =>
  FIND[what](knownAt(moment), moment.context.behaviour);
const lootAt = (moment: Moment): string | undefined =>
  isRich(knownAt(moment)) ? undefined : find('loot', moment)?.tile;

const botSetup = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Moment['event'],
    emitted: {} as Effect<Command> | Question,
    output: {} as { timedOut: string | undefined },
  },
  delays: { patience: WAITING_MS },
  guards: {
    cannotAct: (moment) => !knownAt(moment).hasTurn || !isView(knownAt(moment).view),
    answered: (moment) => !knownAt(moment).pending,
    unanswered: (moment) => !!knownAt(moment).pending,
    asksChampion: ({ context }) => !!context.behaviour.asksChampion,
    choosesForItself: ({ context }) => !!context.behaviour.choose,
    canWin: (moment) => isRich(knownAt(moment)) && !!find('exit', moment),
    picksFight: (moment) =>
      !!moment.context.behaviour.aggressive &&
      tileHere(knownAt(moment)) !== GOLD &&
      !!find('rival', moment),
    wantsGold: (moment) => lootAt(moment) === GOLD,
    wantsPotion: (moment) => lootAt(moment) === HEALTH,
    wantsGear: (moment) => !!lootAt(moment),
    canExplore: (moment) => !!find('frontier', moment),
    mightWin: (moment) => knownAt(moment).goal === undefined && !!find('exit', moment),
    goldIsLeft: (moment) => find('leftovers', moment)?.tile === GOLD,
    swordIsLeft: (moment) => !!find('leftovers', moment),
    seesRival: (moment) => !!find('rival', moment),
  },
  actions: {
    takeStock: assign((moment) => ({ known: knownAt(moment) })),
    aim: assign((moment, what: keyof typeof FIND) => ({
      known: knownAt(moment),
      target: find(what, moment),
    })),
    timeOut: assign((_, timedOut: string) => ({ timedOut })),
    ask: emit(({ context: { known } }): Question => ({ type: 'question', known })),
    act: send(({ context: { behaviour, known, random, target }, event }) =>
      event.type === 'answer'
        ? event.action
        : (behaviour.choose?.(known, random) ?? pursue(known, random, target)),
    ),
  },
});

const giveUp = (params: string) =>
  ({ target: 'gaveUp', actions: { type: 'timeOut', params } }) as const;
const aimAt = (params: keyof typeof FIND) => ({ type: 'aim', params }) as const;

/**
 * A bot looks before each action. An ENDTURN that the last action caused then arrives before the
 * view does, so the bot never acts out of turn, however slow the network is.
 */
export const bot = botSetup.createMachine({
  id: 'bot',
  context: ({ input }) => input,
  output: ({ context: { timedOut } }) => ({ timedOut }),
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'waiting',
  on: { win: '.won', lose: '.lost', disconnected: '.gaveUp', stuck: '.gaveUp' },
  states: {
    waiting: {
      after: { patience: giveUp(`had no turn for ${WAITING_MS / 60_000} minutes`) },
      on: { startTurn: 'thinking' },
    },
    thinking: { on: { silence: 'looking', endOfTurn: 'waiting' } },
    looking: {
      entry: send({ type: 'look' }),
      on: {
        timeout: giveUp(`got no view in ${RESPONSE_MS / 1000} s`),
        lookReply: [
          { guard: 'cannotAct', target: 'waiting' },
          { guard: 'asksChampion', target: 'asking', actions: 'takeStock' },
          { guard: 'choosesForItself', target: 'acting.improvising', actions: 'takeStock' },
          { guard: 'canWin', target: 'acting.leaving', actions: aimAt('exit') },
          { guard: 'picksFight', target: 'acting.fighting', actions: aimAt('rival') },
          { guard: 'wantsGold', target: 'acting.fetchingGold', actions: aimAt('loot') },
          { guard: 'wantsPotion', target: 'acting.healing', actions: aimAt('loot') },
          { guard: 'wantsGear', target: 'acting.arming', actions: aimAt('loot') },
          { guard: 'canExplore', target: 'acting.exploring', actions: aimAt('frontier') },
          // With the map known, the rest of the gold is in other pockets, or under their feet.
          { guard: 'mightWin', target: 'acting.leaving', actions: aimAt('exit') },
          { guard: 'goldIsLeft', target: 'acting.fetchingGold', actions: aimAt('leftovers') },
          { guard: 'swordIsLeft', target: 'acting.arming', actions: aimAt('leftovers') },
          { guard: 'seesRival', target: 'acting.fighting', actions: aimAt('rival') },
          { target: 'acting.patrolling', actions: aimAt('longestUnseen') },
        ],
      },
    },
    asking: { entry: 'ask', on: { answer: 'acting.advised', endOfTurn: 'waiting' } },
    acting: {
      entry: 'act',
      on: {
        silence: { guard: 'answered', target: 'looking' },
        endOfTurn: 'waiting',
        timeout: {
          guard: 'unanswered',
          ...giveUp(`got no response to an action in ${RESPONSE_MS / 1000} s`),
        },
      },
      initial: 'exploring',
      states: {
        exploring: {},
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
