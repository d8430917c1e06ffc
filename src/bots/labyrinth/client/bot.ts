import { assign, enqueueActions, raise, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Random } from '../../../actors/random.js';
import type { Command, Message, Reply } from '../../../worlds/labyrinth/codec.js';
import { learn, tileHere, type Knowledge } from '../../../worlds/labyrinth/rules/knowledge.js';
import { GOLD, HEALTH } from '../../../worlds/labyrinth/rules/maze.js';
import { FIND, pursue, type Behaviour, type Target } from '../behaviours.js';
import { LEARNING } from './learning.js';

const RESPONSE_MS = 90_000;
const WAITING_MS = 30 * 60_000;

interface Context {
  readonly name: string;
  readonly behaviour: Behaviour;
  readonly thinkMs: number;
  readonly random: Random;
  readonly known: Knowledge;
  readonly target?: Target;
}

const isRich = ({ gold, goal = Infinity }: Knowledge): boolean => gold >= goal;

const botSetup = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Reply | LinkEvent | { type: 'choose' },
    emitted: {} as Effect<Command>,
    output: {} as Knowledge,
  },
  delays: { think: ({ context }) => context.thinkMs, response: RESPONSE_MS, patience: WAITING_MS },
  guards: {
    hasTurn: ({ context }) => context.known.hasTurn,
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
    learn: assign({ known: ({ context }, message: Message) => learn(context.known, message) }),
    aim: assign({ target: ({ context }, what: keyof typeof FIND) => FIND[what](context) }),
    act: enqueueActions(({ context: { behaviour, known, random, target }, enqueue }) => {
      const message = behaviour.choose?.(known, random) ?? pursue(known, random, target);
      enqueue.assign({ known: learn(known, message) });
      enqueue.emit({ type: 'send', message });
    }),
  },
});

const aimAt = (params: keyof typeof FIND) => ({ type: 'aim', params }) as const;
const goOn = [{ guard: 'hasTurn', target: 'thinking' }, { target: 'waiting' }] as const;
const after = { response: '#bot.gaveUp' } as const;

/** A bot is in some part of a turn, and about some task, which it chooses anew for each action. */
export const bot = botSetup.createMachine({
  id: 'bot',
  context: ({ input }) => input,
  output: ({ context }) => context.known,
  entry: send(({ context }) => ({ type: 'hello', name: context.name })),
  initial: 'playing',
  states: {
    playing: {
      type: 'parallel',
      states: {
        task: {
          initial: 'arriving',
          on: {
            ...LEARNING,
            // The first that is possible. With the map known and no gold on it, the rest of the
            // gold is in other pockets, or under their feet.
            choose: [
              { guard: 'choosesForItself', target: '.improvising' },
              { guard: 'canWin', target: '.leaving', actions: aimAt('exit') },
              { guard: 'picksFight', target: '.fighting', actions: aimAt('rival') },
              { guard: 'wantsLoot', target: '.choosingLoot', actions: aimAt('loot') },
              { guard: 'canExplore', target: '.exploring', actions: aimAt('frontier') },
              { guard: 'mightWin', target: '.leaving', actions: aimAt('exit') },
              { guard: 'knowsLeftovers', target: '.choosingLoot', actions: aimAt('leftovers') },
              { guard: 'seesRival', target: '.fighting', actions: aimAt('rival') },
              { target: '.patrolling', actions: aimAt('longestUnseen') },
            ],
          },
          states: {
            arriving: {},
            exploring: { entry: 'act' },
            choosingLoot: {
              always: [
                { guard: 'isGold', target: 'fetchingGold' },
                { guard: 'isPotion', target: 'healing' },
                'arming',
              ],
            },
            fetchingGold: { entry: 'act' },
            healing: { entry: 'act' },
            arming: { entry: 'act' },
            fighting: { entry: 'act' },
            patrolling: { entry: 'act' },
            leaving: { entry: 'act' },
            improvising: { entry: 'act' },
          },
        },
        // It looks before each action. An ENDTURN that the last action caused then arrives before
        // the view does, so the bot never acts out of turn, however slow the network is.
        turn: {
          initial: 'waiting',
          on: { win: '#bot.won', lose: '#bot.lost', disconnected: '#bot.gaveUp' },
          states: {
            waiting: { after: { patience: '#bot.gaveUp' }, on: { startTurn: 'thinking' } },
            thinking: { after: { think: 'looking' }, on: { endOfTurn: 'waiting' } },
            looking: {
              entry: send({ type: 'look' }),
              after,
              on: { lookReply: [{ guard: 'hasTurn', target: 'acting' }, 'waiting'] },
            },
            acting: {
              entry: raise({ type: 'choose' }),
              after,
              on: { succeed: goOn, fail: goOn, endOfTurn: 'waiting' },
            },
          },
        },
      },
    },
    won: { type: 'final' },
    lost: { type: 'final' },
    gaveUp: { type: 'final' },
  },
});
