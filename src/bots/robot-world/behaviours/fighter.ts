import { and, emit, enqueueActions, setup } from 'xstate';
import type { Random } from '../../../actors/random.js';
import type { Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import type { Memory } from '../../../worlds/robot-world/view/memory.js';
import { pauseAfter } from '../client/index.js';
import type { Decision, Looked } from '../client/pilot.js';
import { roam, type Situation } from './navigation.js';
import { charge, isPlaceForMine, pursue, shoot, wander, type Tactic } from './tactics.js';

/** How one kind of fighter differs from the others. */
export interface Behaviour {
  /** The chance, at each look, that it follows a robot that is out of sight. */
  readonly pursuit?: number;
  readonly retreat?: { readonly chance: (memory: Memory) => number; readonly tactic: Tactic };
}

interface Input {
  readonly behaviour: Behaviour;
  readonly thinkMs: number;
  readonly random: Random;
}

interface Context extends Input, Pick<Situation, 'route'> {}

/** After `stuck` it chooses again, by the same look. */
type Heard = Looked | (Omit<Looked, 'type'> & { readonly type: 'stuck' });

const situationOf = ({ route, random }: Context, { memory }: Heard): Situation => ({
  memory,
  route,
  random,
});

const fighting = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Decision,
  },
  guards: {
    isBusy: ({ event }) => event.memory.state.status !== 'NORMAL',
    inDanger: ({ context, event }) => {
      const { retreat } = context.behaviour;
      return Boolean(
        retreat &&
        context.random.chance(retreat.chance(event.memory)) &&
        retreat.tactic(situationOf(context, event)).action,
      );
    },
    hasTarget: ({ event }) => hasTarget(event.memory),
    needsShots: ({ event }) => needsShots(event.memory),
    needsShields: ({ event }) => needsShields(event.memory),
    canLayMine: ({ event: { memory } }) => memory.kit.shots === 0 && isPlaceForMine(memory),
    hasQuarry: ({ event: { memory } }) => memory.kit.shots > 0 && memory.quarry !== undefined,
    byChance: ({ context }) => context.random.chance(0.5),
  },
  actions: {
    /** Decides on the action of the first tactic that has one, or else is `stuck`. */
    follow: enqueueActions(({ context, event, enqueue }, tactics: readonly Tactic[]) => {
      for (const tactic of tactics) {
        const { action, route } = tactic(situationOf(context, event));
        if (!action || event.unsupported.includes(action.type)) continue;
        if (route) enqueue.assign({ route });
        return enqueue.emit(decision(context, action));
      }
      enqueue.raise({ ...event, type: 'stuck' });
    }),
    wait: emit(({ context }) => decision(context, undefined)),
    turn: emit(({ context }) =>
      decision(context, { type: 'turn', side: context.random.pick(['left', 'right']) }),
    ),
  },
});

function hasTarget({ state, kit, foes }: Memory): boolean {
  return state.shots > 0 && foes.some(({ distance }) => distance <= rangeOf(kit));
}

/** An empty gun is reloaded at once, and a half-empty one when nobody is in sight. */
function needsShots({ state, kit, foes }: Memory): boolean {
  return state.shots < kit.shots && (state.shots < 1 || foes.length === 0);
}

/** A robot is helpless while it repairs, so it waits until it is badly hurt and alone. */
function needsShields({ state, kit, foes }: Memory): boolean {
  return state.shields < kit.shields / 2 && foes.length === 0;
}

function decision({ thinkMs, random }: Context, action: Action | undefined): Decision {
  return { type: 'decision', action, pauseMs: pauseAfter(action, thinkMs, random) };
}

const following = (...tactics: Tactic[]) =>
  ({ entry: { type: 'follow', params: tactics } }) as const;
const doing = (type: 'reload' | 'repair' | 'mine') => following(() => ({ action: { type } }));
/** A robot that has nowhere to go turns on the spot. */
const moving = (tactic: Tactic) =>
  ({ ...following(tactic), on: { stuck: { actions: 'turn' } } }) as const;

const context = ({ input }: { input: Input }): Context => ({ ...input, route: [] });

/** Chooses again after each look, and takes the first state that the situation calls for. */
export const fighter = fighting.createMachine({
  id: 'fighter',
  context,
  on: {
    looked: [
      { guard: 'isBusy', actions: 'wait' },
      { guard: 'inDanger', target: '.retreating' },
      { guard: 'hasTarget', target: '.firing' },
      { guard: 'needsShots', target: '.reloading' },
      { guard: 'needsShields', target: '.repairing' },
      { guard: 'canLayMine', target: '.layingMine' },
      { guard: 'hasQuarry', target: '.chasing' },
      '.searching',
    ],
    stuck: '.searching',
  },
  initial: 'landing',
  states: {
    landing: {},
    retreating: {
      entry: {
        type: 'follow',
        params: ({ context: { behaviour } }) =>
          behaviour.retreat ? [behaviour.retreat.tactic] : [],
      },
    },
    firing: following(shoot),
    reloading: doing('reload'),
    repairing: doing('repair'),
    layingMine: doing('mine'),
    chasing: {
      entry: {
        type: 'follow',
        params: ({ context: { behaviour, random } }) =>
          random.chance(behaviour.pursuit ?? 1) ? [charge, pursue] : [charge],
      },
    },
    searching: moving(roam),
  },
});

/** The baseline, which pays no heed to other robots. */
export const wanderer = fighting.createMachine({
  id: 'wanderer',
  context,
  on: {
    looked: [
      { guard: 'isBusy', actions: 'wait' },
      { guard: and(['needsShots', 'byChance']), target: '.reloading' },
      { guard: and(['needsShields', 'byChance']), target: '.repairing' },
      '.wandering',
    ],
    stuck: '.wandering',
  },
  initial: 'landing',
  states: {
    landing: {},
    reloading: doing('reload'),
    repairing: doing('repair'),
    wandering: moving(wander),
  },
});
