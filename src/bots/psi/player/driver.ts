import { assign, setup } from 'xstate';
import { send, type Effect } from '../../../actors/effects.js';
import type { LinkEvent } from '../../../actors/link.js';
import type { Random } from '../../../actors/random.js';
import { same } from '../../../worlds/engines/compass.js';
import {
  isDownlink,
  textOf,
  type Downlink,
  type Movement,
  type Uplink,
} from '../../../worlds/psi/codec.js';
import type { TripEnd } from '../../../worlds/psi/notes.js';
import { codesFor, RECHARGING_MS, TARGET, TIMEOUT_MS } from '../../../worlds/psi/rules/index.js';
import type { Point } from '../../../worlds/scene.js';
import { breakdown, drive, type Chassis } from '../client/chassis.js';

// The person drives the robot, and the server's commands are only advice. A server waits for one
// second, so the robot recharges, again and again, while the person thinks.

export interface Context {
  readonly name: string;
  readonly chassis: Chassis;
  readonly random: Random;
  readonly route: readonly Point[];
  /** Keys pressed before the server's next command. */
  readonly ahead: readonly Movement[];
  readonly advice?: Movement;
  readonly trouble?: string | undefined;
}

export interface Key {
  readonly type: 'key';
  /** None takes the advice. */
  readonly movement?: Movement;
}

const MAX_AHEAD = 3;

const tell = (text: (context: Context) => string) =>
  send(({ context }: { context: Context }) => ({ type: 'message', text: text(context) }));
const advised = (advice: Movement) =>
  ({ target: 'thinking', actions: { type: 'keepAdvice', params: advice } }) as const;

export const driver = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Downlink | LinkEvent | Key,
    emitted: {} as Effect<Uplink>,
    output: {} as TripEnd,
  },
  delays: { nearlyFlat: RECHARGING_MS - 2 * TIMEOUT_MS },
  guards: {
    hasKey: ({ context }) => context.ahead.length > 0,
    brokenDown: ({ context }) => breakdown(context.chassis) !== undefined,
    atTarget: ({ context }) => same(context.chassis.position, TARGET),
  },
  actions: {
    keepAdvice: assign((_, advice: Movement) => ({ advice })),
    drive: assign(({ context }) => {
      const [next = 'move', ...ahead] = context.ahead;
      const chassis = drive(context.chassis, next, context.random);
      const moved = !same(chassis.position, context.chassis.position);
      const route = moved ? [...context.route, chassis.position] : context.route;
      return { chassis, ahead, route, trouble: breakdown(chassis) };
    }),
  },
}).createMachine({
  id: 'driver',
  context: ({ input }) => input,
  output: ({ context: { trouble, chassis } }) =>
    trouble === undefined
      ? { result: 'home', text: `got home in ${chassis.commands} commands` }
      : { result: 'lost', text: trouble },
  initial: 'loggingIn',
  on: {
    key: {
      actions: assign(({ context: { ahead, advice }, event: { movement = advice } }) => ({
        ahead: ahead.concat(movement ?? []).slice(0, MAX_AHEAD),
      })),
    },
    '*': {
      target: '.over',
      actions: assign({
        trouble: ({ event }) =>
          isDownlink(event) ? `got "${textOf(event)}"` : 'lost the connection',
      }),
    },
  },
  states: {
    loggingIn: {
      entry: tell(({ name }) => name),
      on: {
        keyRequest: { actions: tell(() => '0') },
        confirmation: { actions: tell(({ name }) => String(codesFor(name, 0)?.client)) },
        ok: 'awaitingAdvice',
      },
    },
    awaitingAdvice: {
      always: { guard: 'brokenDown', target: 'over' },
      on: {
        move: advised('move'),
        turnLeft: advised('turnLeft'),
        turnRight: advised('turnRight'),
        pickUp: { guard: 'atTarget', target: 'reporting' },
      },
    },
    thinking: {
      entry: send({ type: 'recharging' }),
      after: {
        nearlyFlat: { target: 'thinking', reenter: true, actions: send({ type: 'fullPower' }) },
      },
      always: {
        guard: 'hasKey',
        target: 'awaitingAdvice',
        actions: [
          send({ type: 'fullPower' }),
          'drive',
          tell(({ chassis: { position } }) => `OK ${position.x} ${position.y}`),
        ],
      },
    },
    reporting: { entry: tell(() => 'Made it!'), on: { logout: 'home' } },
    home: { type: 'final' },
    over: { type: 'final' },
  },
});
