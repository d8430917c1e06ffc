import { assign, emit, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../actors/wire.js';
import { same } from '../../../worlds/engines/compass.js';
import { textOf, type Downlink, type Movement, type Uplink } from '../../../worlds/psi/codec.js';
import { RECHARGING_MS, TARGET, TIMEOUT_MS, codesFor } from '../../../worlds/psi/rules/index.js';
import { breakdown, drive, type Chassis } from '../client/chassis.js';
import type { Terrain } from '../client/terrain.js';

// The person drives the robot, and the server's commands are only advice. A server waits for one
// second, so the robot recharges, again and again, while the person thinks.

export interface Context {
  readonly name: string;
  readonly chassis: Chassis;
  readonly terrain: Terrain;
  readonly advice?: Movement;
  /** Keys pressed before the server's next command. */
  readonly ahead: readonly Movement[];
  readonly ending?: string;
}

type Heard = Downlink | LinkEvent | { type: 'key'; movement: Movement };

const MAX_AHEAD = 3;

const say = (message: Uplink) => ({ type: 'say', params: message }) as const;
const advised = { target: 'thinking', actions: 'keepAdvice' } as const;

export const driver = setup({
  types: {
    input: {} as Context,
    context: {} as Context,
    events: {} as Heard,
    emitted: {} as Outgoing<Uplink>,
  },
  delays: { nearlyFlat: RECHARGING_MS - 2 * TIMEOUT_MS },
  guards: {
    hasKey: ({ context }) => context.ahead.length > 0,
    brokenDown: ({ context }) => breakdown(context.chassis) !== undefined,
    atTarget: ({ context }) => same(context.chassis.position, TARGET),
  },
  actions: {
    say: emit((_, message: Uplink) => ({ type: 'send' as const, message })),
    tell: emit((_, text: string) => ({
      type: 'send' as const,
      message: { type: 'message' as const, text },
    })),
    keepAdvice: assign(({ event: { type } }) =>
      type === 'move' || type === 'turnLeft' || type === 'turnRight' ? { advice: type } : {},
    ),
    keepKey: assign(({ context, event }) =>
      event.type === 'key' ? { ahead: [...context.ahead, event.movement].slice(0, MAX_AHEAD) } : {},
    ),
    drive: assign(
      ({
        context: {
          chassis,
          terrain,
          ahead: [next = 'move', ...ahead],
        },
      }) => ({ chassis: drive(chassis, next, terrain), ahead }),
    ),
    giveUp: assign(({ event }) => ({
      ending:
        event.type === 'disconnected' || event.type === 'key' || event.type === 'flushed'
          ? 'lost the connection'
          : `got "${textOf(event)}"`,
    })),
  },
}).createMachine({
  id: 'driver',
  context: ({ input }) => input,
  initial: 'loggingIn',
  on: { key: { actions: 'keepKey' }, '*': { target: '.over', actions: 'giveUp' } },
  states: {
    loggingIn: {
      entry: { type: 'tell', params: ({ context }) => context.name },
      on: {
        keyRequest: { actions: { type: 'tell', params: '0' } },
        confirmation: {
          actions: {
            type: 'tell',
            params: ({ context }) => String(codesFor(context.name, 0)?.client),
          },
        },
        ok: 'awaitingAdvice',
      },
    },
    awaitingAdvice: {
      always: { guard: 'brokenDown', target: 'over' },
      on: {
        move: advised,
        turnLeft: advised,
        turnRight: advised,
        pickUp: { guard: 'atTarget', target: 'reporting' },
      },
    },
    thinking: {
      entry: say({ type: 'recharging' }),
      after: {
        nearlyFlat: { target: 'thinking', reenter: true, actions: say({ type: 'fullPower' }) },
      },
      always: {
        guard: 'hasKey',
        target: 'awaitingAdvice',
        actions: [
          say({ type: 'fullPower' }),
          'drive',
          {
            type: 'tell',
            params: ({ context: { chassis } }) => `OK ${chassis.position.x} ${chassis.position.y}`,
          },
        ],
      },
    },
    reporting: { entry: { type: 'tell', params: 'Made it!' }, on: { logout: 'home' } },
    home: { type: 'final' },
    over: { type: 'final' },
  },
});
