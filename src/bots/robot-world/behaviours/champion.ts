import { and, assertEvent, assign, emit, enqueueActions, not, or, raise, setup } from 'xstate';
import type { Random } from '../../../actors/random.js';
import { noticeFor, type Action } from '../../../worlds/robot-world/codec/messages.js';
import { rangeOf } from '../../../worlds/robot-world/rules/index.js';
import { BLANK_MEMORY } from '../../../worlds/robot-world/view/memory.js';
import type { Point } from '../../../worlds/scene.js';
import { pauseAfter } from '../client/index.js';
import type { Decision, Looked, Told } from '../client/pilot.js';
import { toCover, toFlank, toLongestView, toShelter } from './manoeuvres.js';
import { roam, type Plan, type Situation } from './navigation.js';
import {
  afterBeingHit,
  afterHitting,
  afterLook,
  canLinger,
  mayBeRepairing,
  mayComeBy,
  STRANGER,
  winsExchange,
  type Knowledge,
} from './rival.js';
import { charge, shoot } from './tactics.js';

interface Input {
  readonly thinkMs: number;
  readonly random: Random;
}

interface Context extends Input, Situation, Knowledge {
  readonly unsupported: Looked['unsupported'];
  /** Where it last saw a robot. */
  readonly threat: Point | undefined;
  readonly firedMs: number;
}

type Manoeuvre = (context: Context) => Plan;

const wantsRepair = (context: Context): boolean =>
  context.memory.state.shields < context.memory.kit.shields && !mayBeRepairing(context);

const cover: Manoeuvre = ({ memory, threat }) => ({ action: threat && toCover(memory, threat) });
const shelter: Manoeuvre = ({ memory, threat }) => ({
  action: threat && toShelter(memory, threat),
});
const hide: Manoeuvre = (context) => (wantsRepair(context) ? shelter : cover)(context);
const flank: Manoeuvre = ({ memory, rival: { position, direction } }) => ({
  action: position && toFlank(memory, position, direction),
});
const fire: Manoeuvre = (context) => (context.memory.state.shots > 0 ? shoot(context) : {});
const reload: Manoeuvre = ({ memory: { state, kit } }) =>
  state.shots < kit.shots ? { action: { type: 'reload' } } : {};
const repair: Manoeuvre = () => ({ action: { type: 'repair' } });

const doing = (...manoeuvres: Manoeuvre[]) =>
  ({ entry: { type: 'act', params: manoeuvres } }) as const;

function decision({ thinkMs, random }: Context, action: Action | undefined): Decision {
  return { type: 'decision', action, pauseMs: pauseAfter(action, thinkMs, random) };
}

/**
 * It stays in a fight only while it would win it, or can still get away. Otherwise it leaves while
 * its rival reloads, recovers in cover, and comes back from behind.
 */
export const champion = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as ((Looked | Told) & { readonly nowMs: number }) | { type: 'decide' },
    emitted: {} as Decision,
  },
  guards: {
    isBusy: ({ event }) => event.type === 'looked' && event.memory.state.status !== 'NORMAL',
    hasHit: ({ event }) =>
      event.type === 'told' &&
      event.response.type === 'ok' &&
      event.response.data.message === 'Hit',
    wasHit: ({ event }) => event.type === 'told' && noticeFor(event.response) !== undefined,
    seesRival: ({ context }) => context.memory.foes.length > 0,
    knowsWhere: ({ context }) => context.rival.position !== undefined,
    inRange: ({ context: { memory } }) =>
      memory.foes.some(({ distance }) => distance <= rangeOf(memory.kit)),
    loaded: ({ context }) => context.memory.state.shots > 0,
    needsShots: ({ context: { memory } }) => memory.state.shots < memory.kit.shots,
    needsShields: ({ context }) => wantsRepair(context),
    expectsRival: ({ context }) => mayComeBy(context),
    wouldWin: ({ context }) => winsExchange(context),
    canLinger: ({ context }) => canLinger(context),
    isExposed: ({ context }) => hide(context).action !== undefined,
  },
  actions: {
    remember: assign(({ context, event }) => {
      assertEvent(event, 'looked');
      const { memory, unsupported, nowMs } = event;
      const rival = afterLook({ ...context, memory, nowMs }, context.memory);
      return { memory, unsupported, nowMs, rival, threat: rival.position ?? context.threat };
    }),
    readRival: assign(({ context, event }) => {
      assertEvent(event, 'told');
      const { response, nowMs } = event;
      const paceMs = Math.min(context.paceMs, Math.max(1, nowMs - context.firedMs));
      const rival = afterHitting(
        { ...context, nowMs },
        response.type === 'ok' ? response.data : {},
      );
      return { rival, paceMs, firedMs: nowMs };
    }),
    countShot: assign(({ context, event }) => {
      assertEvent(event, 'told');
      return { rival: afterBeingHit({ ...context, nowMs: event.nowMs }) };
    }),
    /** Decides on the action of the first manoeuvre that has one. With none it roams, or else turns. */
    act: enqueueActions(({ context, enqueue }, manoeuvres: readonly Manoeuvre[]) => {
      for (const manoeuvre of [...manoeuvres, roam]) {
        const { action, route = [] } = manoeuvre(context);
        if (!action || context.unsupported.includes(action.type)) continue;
        enqueue.assign({ route });
        return enqueue.emit(decision(context, action));
      }
      enqueue.emit(decision(context, { type: 'turn', side: 'left' }));
    }),
    watch: emit(({ context }) => decision(context, toLongestView(context.memory))),
    wait: emit(({ context }) => decision(context, undefined)),
  },
}).createMachine({
  id: 'champion',
  context: ({ input }) => ({
    ...input,
    memory: BLANK_MEMORY,
    rival: STRANGER,
    route: [],
    threat: undefined,
    unsupported: [],
    nowMs: 0,
    firedMs: -Infinity,
    paceMs: 2 * input.thinkMs,
  }),
  on: {
    looked: [
      { guard: 'isBusy', actions: 'wait' },
      { actions: ['remember', raise({ type: 'decide' })] },
    ],
    told: [
      { guard: 'hasHit', actions: 'readRival' },
      { guard: 'wasHit', actions: 'countShot' },
    ],
  },
  initial: 'landing',
  states: {
    landing: { on: { decide: 'hunting' } },
    hunting: {
      on: { decide: '.choosing' },
      initial: 'choosing',
      states: {
        choosing: {
          always: [
            { guard: 'seesRival', target: '#champion.duelling' },
            { guard: or(['needsShots', 'needsShields']), target: '#champion.recovering' },
            { guard: 'knowsWhere', target: 'flanking' },
            'searching',
          ],
        },
        flanking: doing(flank),
        searching: doing(roam),
      },
    },
    duelling: {
      on: { decide: [{ guard: 'seesRival', target: '.choosing' }, 'hunting'] },
      initial: 'choosing',
      states: {
        choosing: {
          always: [
            {
              guard: not(or(['wouldWin', and(['loaded', 'canLinger'])])),
              target: '#champion.escaping',
            },
            { guard: not('loaded'), target: 'reloading' },
            { guard: 'inRange', target: 'firing' },
            'closing',
          ],
        },
        closing: doing(charge, flank),
        firing: doing(fire),
        reloading: doing(reload),
      },
    },
    escaping: {
      // With nowhere to go, it fights on.
      ...doing(hide, cover, fire, reload),
      on: {
        decide: [
          { guard: and(['seesRival', not('wouldWin')]), target: 'escaping', reenter: true },
          'hunting',
        ],
      },
    },
    recovering: {
      on: { decide: 'hunting' },
      initial: 'choosing',
      states: {
        choosing: {
          always: [
            { guard: 'isExposed', target: 'hiding' },
            { guard: 'needsShots', target: 'reloading' },
            { guard: 'expectsRival', target: 'ambushing' },
            'repairing',
          ],
        },
        hiding: doing(hide),
        reloading: doing(reload),
        ambushing: {
          entry: 'watch',
          on: { decide: { guard: and(['expectsRival', not('seesRival')]), actions: 'watch' } },
        },
        repairing: doing(repair),
      },
    },
  },
});
