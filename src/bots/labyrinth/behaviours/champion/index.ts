import { assign, emit, setup } from 'xstate';
import type { Random } from '../../../../actors/random.js';
import type { Action } from '../../../../worlds/labyrinth/codec.js';
import { tileHere, type Knowledge } from '../../../../worlds/labyrinth/rules/knowledge.js';
import { EXIT, GOLD, HEALTH, PLAYER } from '../../../../worlds/labyrinth/rules/maze.js';
import { isFree, reachable } from '../../../../worlds/labyrinth/rules/routes.js';
import { FIND, isRich, pursue, type Target } from '../index.js';
import { bestProspect, isArmed, worthOf } from './prospects.js';

/** How many turns it spends on the exit before it goes back to its own search. */
const PATIENCE_TURNS = 30;
/** An item this near is worth leaving the exit for. */
const DETOUR_STEPS = 2;

/** Its connection asks before each action, with all that it knows. */
export type Question = { type: 'question'; known: Knowledge };
export type Answer = { type: 'answer'; action: Action };

interface Input {
  readonly known: Knowledge;
  readonly random: Random;
}

interface Context extends Input {
  readonly prospect?: Target;
  readonly hasMetRival: boolean;
  readonly turnsOnExit: number;
}

/** Whether it can get to a rival whom it sees, and still has a point for the blow. */
function isRivalWithin(known: Knowledge, points: number): boolean {
  return (
    !!FIND.rival(known) &&
    reachable(known).some(
      ({ node, steps }) => steps <= points && node.rival && node.view === known.views,
    )
  );
}

const championSetup = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Question,
    emitted: {} as Answer,
  },
  guards: {
    canEscape: ({ context }) => isRich(context.known) && !!FIND.exit(context.known),
    // A blow ends the turn, so unarmed it is worth only the last point.
    canStrike: ({ context: { known } }) =>
      (isArmed(known) || known.actionPoints === 1) &&
      tileHere(known) !== GOLD &&
      isRivalWithin(known, tileHere(known) === EXIT ? 1 : known.actionPoints),
    canHoldExit: ({ context: { known, hasMetRival, turnsOnExit } }) =>
      isArmed(known) &&
      hasMetRival &&
      turnsOnExit < PATIENCE_TURNS &&
      (tileHere(known) === EXIT || !!FIND.exit(known)) &&
      !reachable(known, isFree).some(
        ({ node, steps }) => steps <= DETOUR_STEPS && worthOf(node, known) > 0,
      ),
    isOnExit: ({ context }) => tileHere(context.known) === EXIT,
    expectsGain: ({ context }) => !!context.prospect,
    leadsToGold: ({ context }) => context.prospect?.tile === GOLD,
    leadsToPotion: ({ context }) => context.prospect?.tile === HEALTH,
    leadsToGear: ({ context }) => !!context.prospect?.tile,
    canExplore: ({ context }) => !!FIND.frontier(context.known),
    mightEscape: ({ context }) => context.known.goal === undefined && !!FIND.exit(context.known),
    seesRival: ({ context }) => !!FIND.rival(context.known),
  },
  actions: {
    takeStock: assign(({ context, event: { known } }) => ({
      known,
      prospect: bestProspect(known),
      hasMetRival: context.hasMetRival || known.view.some((row) => row.includes(PLAYER)),
    })),
    makeFor: emit(({ context }, what: keyof typeof FIND | 'prospect'): Answer => {
      const target = what === 'prospect' ? context.prospect : FIND[what](context.known);
      return { type: 'answer', action: pursue(context.known, context.random, target) };
    }),
    standFast: emit({ type: 'answer', action: { type: 'endTurn' } }),
    countTurn: assign({ turnsOnExit: ({ context }) => context.turnsOnExit + 1 }),
  },
});

const makeFor = <const T>(params: T) => ({ entry: { type: 'makeFor', params } }) as const;

/**
 * Every rival must come to the exit in the end, and brings its gold along. So the champion searches
 * until it is armed, and then waits there.
 */
export const champion = championSetup.createMachine({
  id: 'champion',
  context: ({ input }) => ({ ...input, hasMetRival: false, turnsOnExit: 0 }),
  initial: 'waiting',
  on: { question: { target: '.weighing', actions: 'takeStock' } },
  states: {
    waiting: {},
    weighing: {
      always: [
        { guard: 'canEscape', target: 'escaping' },
        { guard: 'canStrike', target: 'attacking' },
        { guard: 'canHoldExit', target: 'guarding' },
        { guard: 'expectsGain', target: 'searching' },
        // What is left lies behind other players, or in their pockets.
        { guard: 'canExplore', target: 'pushingOn' },
        { guard: 'mightEscape', target: 'escaping' },
        { guard: 'seesRival', target: 'attacking' },
        'patrolling',
      ],
    },
    searching: {
      ...makeFor('prospect'),
      initial: 'settingOut',
      states: {
        settingOut: {
          always: [
            { guard: 'leadsToGold', target: 'fetchingGold' },
            { guard: 'leadsToPotion', target: 'healing' },
            { guard: 'leadsToGear', target: 'arming' },
            'exploring',
          ],
        },
        fetchingGold: {},
        healing: {},
        arming: {},
        exploring: {},
      },
    },
    guarding: {
      initial: 'settingOut',
      states: {
        settingOut: { always: [{ guard: 'isOnExit', target: 'blockingExit' }, 'goingToExit'] },
        goingToExit: makeFor('exit'),
        blockingExit: { entry: ['standFast', 'countTurn'] },
      },
    },
    attacking: makeFor('rival'),
    pushingOn: makeFor('frontier'),
    patrolling: makeFor('longestUnseen'),
    escaping: makeFor('exit'),
  },
});
