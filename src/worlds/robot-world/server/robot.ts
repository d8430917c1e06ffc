import { assertEvent, assign, emit, setup, type SnapshotFrom } from 'xstate';
import { LEFT_OF, RIGHT_OF } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Action, Job, Kit, State } from '../codec/messages.js';
import { damaged, leaveMine, move, type Body, type Ground, type Moved } from '../rules/index.js';
import type { Settings } from '../settings/index.js';

interface Input {
  readonly position: Point;
  readonly kit: Kit;
  readonly ground: Ground;
  readonly settings: Settings;
}

type Context = Omit<Input, 'position'> & Moved;

/** A shot has struck the robot. */
export interface Hit {
  readonly type: 'hit';
  readonly shooter: string;
  readonly distance: number;
}

/** What a robot tells the world, once it has changed. */
export type RobotEffect =
  | { type: 'acted'; action: Action }
  | { type: 'fired' }
  | { type: 'struck'; hit: Hit }
  | { type: 'finished'; job: Job };

const changed = (context: Context, change: Partial<Body>): Pick<Context, 'body'> => ({
  body: { ...context.body, ...change },
});

/** One robot in the world. An action that its state does not list is refused. */
export const robot = setup({
  types: {
    input: {} as Input,
    context: {} as Context,
    events: {} as Action | Hit,
    emitted: {} as RobotEffect,
  },
  delays: {
    repairTime: ({ context }) => context.settings.repairTime,
    reloadTime: ({ context }) => context.settings.reloadTime,
    mineTime: ({ context }) => context.settings.mineTime,
  },
  guards: {
    destroyed: ({ context }) => !context.body.alive,
    loaded: ({ context }) => context.body.shots > 0,
    laysMines: ({ context }) => context.kit.shots === 0 || context.settings.anyoneMines,
  },
  actions: {
    move: assign(({ context, event }) => {
      assertEvent(event, ['forward', 'back']);
      return move(context.ground, context.body, event);
    }),
    turn: assign(({ context, event }) => {
      assertEvent(event, 'turn');
      const turned = event.side === 'left' ? LEFT_OF : RIGHT_OF;
      return changed(context, { direction: turned[context.body.direction] });
    }),
    spendShot: assign(({ context }) => changed(context, { shots: context.body.shots - 1 })),
    absorb: assign({ body: ({ context }) => damaged(context.body, 1) }),
    perish: assign(({ context }) => changed(context, { shields: 0, alive: false })),
    restoreShields: assign(({ context }) => changed(context, { shields: context.kit.shields })),
    restoreShots: assign(({ context }) => changed(context, { shots: context.kit.shots })),
    leaveMine: assign(({ context }) => leaveMine(context.ground, context.body)),
    report: emit(({ event }) =>
      event.type === 'hit'
        ? { type: 'struck' as const, hit: event }
        : { type: 'acted' as const, action: event },
    ),
    finish: emit((_, job: Job) => ({ type: 'finished' as const, job })),
  },
}).createMachine({
  id: 'robot',
  context: ({ input: { position, ...input } }) => ({
    ...input,
    body: { position, direction: 'NORTH', ...input.kit, alive: true },
    message: 'Done',
  }),
  always: { guard: 'destroyed', target: '.dead' },
  on: { hit: { actions: ['absorb', 'report'] } },
  initial: 'normal',
  states: {
    normal: {
      on: {
        forward: { actions: ['move', 'report'] },
        back: { actions: ['move', 'report'] },
        turn: { actions: ['turn', 'report'] },
        fire: [
          { guard: 'loaded', actions: ['spendShot', emit({ type: 'fired' })] },
          { actions: 'report' },
        ],
        repair: { target: 'repairing', actions: 'report' },
        reload: { target: 'reloading', actions: 'report' },
        mine: { guard: 'laysMines', target: 'settingMine', actions: 'report' },
      },
    },
    repairing: {
      after: {
        repairTime: {
          target: 'normal',
          actions: ['restoreShields', { type: 'finish', params: 'repair' }],
        },
      },
    },
    reloading: {
      after: {
        reloadTime: {
          target: 'normal',
          actions: ['restoreShots', { type: 'finish', params: 'reload' }],
        },
      },
    },
    settingMine: {
      // Its shields are off.
      on: { hit: { target: 'dead', actions: ['perish', 'report'] } },
      after: {
        mineTime: { target: 'normal', actions: ['leaveMine', { type: 'finish', params: 'mine' }] },
      },
    },
    dead: { type: 'final' },
  },
});

const STATUS = {
  normal: 'NORMAL',
  repairing: 'REPAIRING',
  reloading: 'RELOADING',
  settingMine: 'SETMINE',
  dead: 'DEAD',
} as const;

export function stateOf({ value, context: { body } }: SnapshotFrom<typeof robot>): State {
  const { position, direction, shots } = body;
  const shields = value === 'settingMine' ? 0 : body.shields;
  return { position, direction, shields, shots, status: STATUS[value] };
}
